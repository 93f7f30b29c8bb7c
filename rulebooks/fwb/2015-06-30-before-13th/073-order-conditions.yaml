title: Execution conditions
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: participant

rules:
  order_conditions:
    title: Conditions and restrictions open to each trading model
    cite: old §73(1) no. 1, (2) to (5)
    basis: inferred
    note: The opt-out is read as old wording that the 13th Ordinance strikes with the Block Agents.
    duty: >-
      Fill-or-kill and immediate-or-cancel are open in continuous trading and at the midpoint, but
      not to quotes or in the continuous auction; orders may be confined to auctions or the main
      phase; a midpoint order without a condition may opt out of being seen by Block Agents.

  midpoint_opt_out_available:
    title: A midpoint order can opt out of being seen by Block Agents
    cite: old §73(4), §70(2)
    verdict: none
    note: The opt-out exists while it hides an order that a Block Agent would otherwise see.
    formula: >-
      midpoint_order_visible(assigned_block_agent=true, opt_out=false)
      and not midpoint_order_visible(assigned_block_agent=true, opt_out=true)
    examples:
      - expect: true

  order_condition_allowed:
    title: The order may carry the execution condition or trading restriction
    cite: §73(1) nos. 1 to 2, (2) to (5), §68a(7)
    inputs:
      model:
        title: Trading model
        one_of: [continuous, auction, mini_auction, continuous_auction, midpoint]
      order_type:
        title: Order type
        one_of: [market, limit, market_to_limit, stop_market, stop_limit, one_cancels_other,
                 trailing_stop, on_event, iceberg, hidden, volume_discovery, quote]
      condition:
        title: Execution condition or trading restriction
        one_of: [fill_or_kill, immediate_or_cancel, self_match_prevention, book_or_cancel,
                 top_of_book, top_plus, opening_auction_only, closing_auction_only, auction_only,
                 main_phase_auctions_only, main_phase_only, accept_surplus, special_auction_only,
                 opt_out]
    cases:
      - when: condition == "self_match_prevention"
        cite: §73(1) no. 1a, §68a(7)
        formula: >-
          model in ["continuous", "mini_auction"] and phase in ["continuous", "mini_pre_auction"]
          and order_type in ["market", "limit", "market_to_limit"]
      - when: model == "mini_auction"
        cite: §68a(7)
        value: false
        basis: inferred
        note: §73 does not name the mini auction, and §68a(7) borrows only self-match prevention.
      - when: model == "continuous" and condition in ["fill_or_kill", "immediate_or_cancel"]
        cite: §73(1) no. 1, (5)
        formula: phase == "continuous" and order_type in ["market", "limit", "market_to_limit"]
      - when: model == "continuous" and condition in ["book_or_cancel", "top_of_book", "top_plus"]
        cite: §73(1) no. 2
        formula: phase == "continuous" and order_type == "limit" and not fok_or_ioc
      - when: order_type not in ["market", "limit"]
        value: false
      - when: model == "continuous_auction"
        cite: §73(3)
        formula: condition == "special_auction_only" and specialist_model
      - when: model == "midpoint" and condition == "opt_out" and not fok_or_ioc
        cite: old §73(4)
        formula: midpoint_opt_out_available
      - when: model == "midpoint"
        cite: §73(4)
        formula: condition in ["fill_or_kill", "immediate_or_cancel"]
      - when: condition == "accept_surplus"
        cite: §73(2) sentence 2
        formula: phase == "market_clearing"
      - cite: §73(2) sentence 1
        formula: >-
          condition in ["opening_auction_only", "closing_auction_only", "auction_only",
          "main_phase_auctions_only", "main_phase_only"]
    examples:
      - given: {model: continuous, order_type: quote, condition: fill_or_kill}
        expect: false
      - given: {model: auction, order_type: limit, condition: closing_auction_only}
        expect: true
      - given: {model: midpoint, order_type: limit, condition: opt_out}
        expect: true

  order_self_match:
    title: Self-match prevention on one price level
    cite: §73(1) no. 1a, §68a(7)
    binds: [participant, exchange]
    basis: inferred
    note: >-
      The provision is read as older than the 13th Ordinance, since Xetra Circular 007/20 dates it
      to mid-2015; its opening words are lost, so resting orders are met in order of priority.
    inputs:
      quantity: {title: Size of the incoming order, unit: units, whole: true, above: 0}
      smp_id: {title: Self-match identifier of the incoming order, type: text}
      level:
        title: The resting orders of one executable price level, in order of priority
        type: list
        fields:
          quantity: {title: Quantity, unit: units, whole: true, above: 0}
          smp_id: {title: Self-match identifier, type: text, default: none}
    procedure: order_self_match
    examples:
      - given:
          quantity: 1000
          smp_id: desk_a
          level:
            - {quantity: 200}
            - {quantity: 300, smp_id: desk_a}
            - {quantity: 100, smp_id: desk_b}
        expect: {traded: 300, prevented: 300, cancelled: 400, remaining: 0}

  order_passive_accepted:
    title: The book-or-cancel, top-of-the-book or TOP+ order enters the book
    cite: §73(1) no. 2
    binds: [participant, exchange]
    inputs:
      condition: {title: Execution condition, one_of: [book_or_cancel, top_of_book, top_plus]}
      executable: {title: It could trade at once against a visible order, type: boolean}
      order_type:
        title: Order type
        one_of: [market, limit, market_to_limit, stop_market, stop_limit, one_cancels_other,
                 trailing_stop, on_event, iceberg, hidden, volume_discovery]
        default: limit
      value_ahead:
        title: Value of the orders on its side whose limit is at least as good
        unit: currency units
        from: 0
        default: none
      threshold:
        title: The Board's threshold for this condition
        unit: currency units
        from: 0
        default: none
    requires:
      - condition == "book_or_cancel" or value_ahead is not None and threshold is not None
    all_of:
      not_executable: not executable
      no_interruption: not would_interrupt
      no_other_condition: not fok_or_ioc
      value_ahead: condition == "book_or_cancel" or value_ahead < threshold
      limit_order: order_type == "limit"
      continuous_trading: phase == "continuous"
    examples:
      - given: {condition: book_or_cancel, executable: false}
        expect: true
      - given: {condition: top_plus, executable: false, value_ahead: 25000, threshold: 25000}
        expect: false
        failures: [value_ahead]
      - given: {condition: book_or_cancel, executable: false, order_type: market, phase: auction}
        expect: false
        failures: [limit_order, continuous_trading]
