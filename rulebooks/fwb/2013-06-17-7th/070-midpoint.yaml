title: Midpoint matching
source: ordinance-7
effective: 2013-06-17
note: >-
  A Block Agent sees midpoint orders and, if the Board permits, may freeze the midpoint book; its
  one order then executes at the midpoint of the moment of the freeze.

rules:
  midpoint_order_visible:
    title: The viewer can see a midpoint order
    cite: §70(2), §82b(1)
    verdict: none
    cases:
      - when: assigned_block_agent and opt_out
        value: unknown
        note: The opt-out came with one of the missing Ordinances 8 to 12, on an unknown day.
      - formula: assigned_block_agent
    examples:
      - given: {assigned_block_agent: true}
        expect: true
      - given: {assigned_block_agent: true, opt_out: true}
        expect: unknown

  midpoint_price:
    title: Midpoint price, or none if nothing may execute
    cite: §89(2)
    unit: currency units
    inputs:
      freeze:
        title: State of a Block Agent's freeze
        note: An agent_order is the agent's one order, which ends the freeze.
        one_of: [none, frozen, agent_order]
        default: none
      frozen_bid: {title: Best bid at the freeze, unit: currency units, above: 0, default: none}
      frozen_ask: {title: Best ask at the freeze, unit: currency units, above: 0, default: none}
    requires:
      - freeze != "none" or best_bid <= best_ask
      - freeze != "none" or low <= high
      - freeze != "agent_order" or frozen_bid is not None and frozen_ask is not None
      - freeze != "agent_order" or frozen_bid <= frozen_ask and low <= high
    cases:
      - when: freeze == "frozen"
        cite: §89(2) sentence 2
        value: none
      - when: freeze == "none" and low <= (best_bid + best_ask) / 2 <= high
        cite: §89(2) sentence 1
        formula: (best_bid + best_ask) / 2
      - when: freeze == "agent_order" and low <= (frozen_bid + frozen_ask) / 2 <= high
        cite: §89(2) sentence 3
        formula: (frozen_bid + frozen_ask) / 2
      - cite: §89(2) sentence 4
        value: none
    examples:
      - given: {best_bid: 101.9, best_ask: 102.1, low: 98, high: 102, freeze: none}
        expect: 102 currency units
      - given: {best_bid: 100.1, best_ask: 100.2, low: 98, high: 102, freeze: frozen}
        expect: none
      - given: {frozen_bid: 100, frozen_ask: 100.05, low: 98, high: 102, freeze: agent_order}
        expect: 100.025 currency units
