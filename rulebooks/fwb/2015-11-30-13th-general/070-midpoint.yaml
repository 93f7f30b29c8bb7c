title: Midpoint matching
source: ordinance-13
effective: 2015-11-30
basis: inferred
note: >-
  The 13th Ordinance reprints §§82a and 82b whole with no visible edit, and §89(2) shows traces of
  striking out; this is read as the end of Block Agents, their freeze and the opt-out.

rules:
  midpoint_order_visible:
    title: The viewer can see a midpoint order
    cite: §70(2)
    value: false

  midpoint_price:
    title: Midpoint price, or none if nothing may execute
    cite: §89(2)
    unit: currency units
    inputs:
      freeze: {title: State of a freeze (this text has none), one_of: [none], default: none}
    requires:
      - freeze == "none"
      - best_bid <= best_ask
      - low <= high
    cases:
      - when: low <= (best_bid + best_ask) / 2 <= high
        formula: (best_bid + best_ask) / 2
      - value: none
    examples:
      - given: {best_bid: 100.10, best_ask: 100.15, low: 98, high: 102, freeze: none}
        expect: 100.125 currency units
      - given: {best_bid: 102, best_ask: 102.01, low: 98, high: 102, freeze: none}
        expect: none
