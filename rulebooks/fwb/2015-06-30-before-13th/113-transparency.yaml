title: Pre-trade transparency
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: exchange

rules:
  transparency_book_depth:
    title: Fewest price levels published for shares and share certificates
    cite: §113(1), (4)
    stricter: higher
    value: 5 levels

  transparency_publication:
    title: What is published before a trade
    cite: old §113(2) to (5)
    basis: inferred
    note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    duty: >-
      An auction call shows the indicative price or the best limits, and the continuous auction the
      specialist's indicative quote; midpoint orders are not shown.
