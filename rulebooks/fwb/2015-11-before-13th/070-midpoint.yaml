title: Midpoint matching
source: ordinance-13
effective: {by: 2015-11-29}

rules:
  midpoint_available:
    title: Midpoint matching runs in this phase
    cite: §70(1), §89(1), (2)
    table:
      rows: phase
      values:
        continuous: true
        auction: false
        mini_pre_auction: true
        mini_auction: false
        volatility_interruption: false
        liquidity_interruption: false
    examples:
      - given: {phase: mini_pre_auction}
        expect: true
      - given: {phase: volatility_interruption}
        expect: false

  midpoint_order_visible:
    title: The viewer can see a midpoint order
    cite: old §70(2), §82b(1)
    basis: inferred
    note: The opt-out is read as old wording that the 13th Ordinance strikes with the Block Agents.
    formula: assigned_block_agent and not opt_out
    examples:
      - given: {assigned_block_agent: true, opt_out: true}
        expect: false
