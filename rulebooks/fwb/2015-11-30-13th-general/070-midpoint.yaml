title: Midpoint matching
source: ordinance-13
effective: 2015-11-30

rules:
  midpoint_order_visible:
    title: The viewer can see a midpoint order
    cite: §70(2)
    verdict: none
    inputs:
      assigned_block_agent:
        title: The viewer is a Block Agent for the security
        type: boolean
        default: none
    cases:
      - when: assigned_block_agent is None or assigned_block_agent
        value: false
        basis: inferred
        note: >-
          The 13th Ordinance reprints §§82a and 82b whole with no visible edit, and §89(2) shows
          traces of striking out; this is read as the end of Block Agents.
      - value: false
    examples:
      - given: {assigned_block_agent: true}
        expect: false

  midpoint_price:
    title: Midpoint price, or none if nothing may execute
    cite: §89(2)
    unit: currency units
    inputs:
      freeze:
        title: State of a Block Agent's freeze
        note: The sentences on a freeze are read as struck out together with the Block Agents.
        one_of: [none]
        default: none
    requires:
      - freeze != "none" or best_bid <= best_ask
      - freeze != "none" or low <= high
    cases:
      - when: low <= (best_bid + best_ask) / 2 <= high
        formula: (best_bid + best_ask) / 2
      - value: none
    examples:
      - given: {best_bid: 100.10, best_ask: 100.15, low: 98, high: 102, freeze: none}
        expect: 100.125 currency units
      - given: {best_bid: 102, best_ask: 102.01, low: 98, high: 102, freeze: none}
        expect: none
