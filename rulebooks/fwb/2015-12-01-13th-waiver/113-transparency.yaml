title: Pre-trade transparency
source: ordinance-13
effective: {event: waiver_granted, not_before: 2015-12-01}

rules:
  transparency_publication:
    title: What is published before a trade
    cite: §113(2) to (6)
    basis: inferred
    note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    duty: >-
      An auction call shows the indicative price or the best limits, and the continuous auction the
      specialist's indicative quote; midpoint orders, and what volume discovery orders offer at the
      midpoint, are not shown.
