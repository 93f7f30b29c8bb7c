title: Bonds
source: implementation-rules
effective: unknown
binds: qlp

rules:
  qlp_bond_quote:
    title: The QLP quotes for the auction
    cite: §8 sentence 1
    duty: Once alerted to a possible execution, the QLP supplies QLP S.

  price_change_threshold:
    title: Largest change of a bond's price that needs no approval
    cite: §8 nos. 1 to 3
    stricter: lower
    inputs:
      last_price: {title: Last price of the bond as quoted, unit: points, above: 0}
    table:
      rows: last_price
      values:
        above 70 points: 5 points
        above 40 points: 4 points
        otherwise: 3 points
    examples:
      - given: {last_price: 70.01}
        expect: 5 points
      - given: {last_price: 70}
        expect: 4 points
      - given: {last_price: 40}
        expect: 3 points

  price_change_needs_approval:
    title: The bond's new price needs the prior approval of Trading Surveillance
    cite: §8
    verdict: none
    note: A fall counts like a rise.
    inputs:
      last_price: {title: Last price of the bond as quoted, unit: points, above: 0}
      new_price: {title: Expected price of the bond as quoted, unit: points, above: 0}
      quotation: {title: How the bond is quoted, one_of: [percent, per_unit], default: percent}
    cases:
      - when: quotation == "percent"
        formula: abs(new_price - last_price) > price_change_threshold
      - formula: abs(new_price - last_price) > price_change_threshold
        cite: §8 last sentence
        basis: inferred
        note: >-
          For a bond quoted per unit, each point is read as one unit of its currency, not as one
          per cent of its price.
    examples:
      - given: {last_price: 98.30, new_price: 103.30}
        expect: false
      - given: {last_price: 55, new_price: 50.99}
        expect: true
      - given: {last_price: 1000, new_price: 1006, quotation: per_unit}
        expect: true

  price_change_quote_display_period:
    title: How long a matching QLP A must show before such a price
    cite: §8 sentence 3
    note: The text asks for an appropriate time and gives no figure.
    value: unknown
