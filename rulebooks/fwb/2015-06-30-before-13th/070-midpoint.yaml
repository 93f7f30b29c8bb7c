title: Midpoint matching
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown

rules:
  midpoint_model:
    title: The midpoint book
    cite: §70(1), (2), §89(3)
    duty: >-
      A security in continuous trading or in the mini auction may also trade in a separate midpoint
      book, for which the Board may set a minimum order size; its prices are flagged when published.

  midpoint_available:
    title: Midpoint matching runs in this phase
    cite: §70(1), §89(1), (2)
    verdict: none
    inputs:
      phase:
        title: Phase of the main order book
        one_of: [continuous, mini_pre_auction, auction, mini_auction, volatility_interruption,
                 liquidity_interruption, market_clearing]
    table:
      rows: phase
      values:
        continuous: true
        auction: false
        market_clearing: false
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
    verdict: none
    cases:
      - when: assigned_block_agent and opt_out
        value: false
        basis: inferred
        note: The opt-out is read as old wording that the 13th Ordinance strikes with the Block Agents.
      - formula: assigned_block_agent
    examples:
      - given: {assigned_block_agent: true, opt_out: true}
        expect: false
