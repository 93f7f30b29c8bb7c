title: Execution conditions
source: ordinance-13
effective: {by: 2015-11-29}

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

  order_self_match:
    title: Self-match prevention on one price level
    cite: §73(1) no. 1a, §68a(7)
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
    inputs:
      condition: {title: Execution condition, one_of: [book_or_cancel, top_of_book, top_plus]}
      executable: {title: It could trade at once against a visible order, type: boolean}
      fok_or_ioc: {title: It is also fill-or-kill or immediate-or-cancel, type: boolean, default: false}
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
    examples:
      - given: {condition: book_or_cancel, executable: false}
        expect: true
      - given: {condition: top_plus, executable: false, value_ahead: 25000, threshold: 25000}
        expect: false
        failures: [value_ahead]
