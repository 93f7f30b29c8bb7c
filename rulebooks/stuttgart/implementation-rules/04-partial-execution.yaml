title: Partial execution
source: implementation-rules
effective: unknown
binds: [qlp, exchange]

rules:
  allocation_pro_rata:
    title: Pro-rata allocation among the orders of one side
    cite: §4(1), (5), §3(6)
    binds: exchange
    basis: inferred
    note: >-
      The text prescribes percentages and whole lots but no rounding, so spare lots go to the
      largest remainders, and on a tie to the older order. Limits give no priority.
    inputs:
      orders:
        title: The orders to be rationed, all of one side, oldest first
        type: list
        unique: id
        fields:
          id: {title: Name of the order, type: text}
          side: {title: Side, one_of: [buy, sell]}
          quantity: {title: Units or nominal amount, unit: units, above: 0}
          limit: {title: Limit (plays no part), unit: currency units, above: 0, default: none}
          fill_or_kill: {title: It trades whole or not at all, type: boolean, default: false}
    procedure: allocation_pro_rata
    examples:
      - note: The exact shares are 16.5, 9.9 and 6.6.
        given:
          orders:
            - {id: s1, side: sell, quantity: 50}
            - {id: s2, side: sell, quantity: 30}
            - {id: s3, side: sell, quantity: 20}
          available: 33
          lot_size: 1
        expect: {fills: {s1: 16, s2: 10, s3: 7}, unallocated: 0, rounded: true}

  partial_execution_is_allowed:
    title: The partial execution is allowed
    cite: §4(1), (2), (5)
    inputs:
      quantity: {title: Size of the order, unit: units, above: 0}
      executed: {title: Part to be executed, unit: units, above: 0}
      feasible: {title: It is commercially feasible, type: boolean}
      fill_or_kill: {title: The order is fill-or-kill, type: boolean, default: false}
      departs_from_pro_rata: {title: It departs from the percentages, type: boolean, default: false}
      approved: {title: Trading Surveillance approved it beforehand, type: boolean, default: false}
    requires:
      - executed < quantity
    all_of:
      executed_in_lots: {formula: "multiple_of(executed, lot_size)", cite: §4(1)}
      rest_in_lots: {formula: "multiple_of(quantity - executed, lot_size)", cite: §4(1)}
      feasible: {formula: feasible, cite: §4(2)}
      approved: {formula: not departs_from_pro_rata or approved, cite: §4(2)}
      not_fill_or_kill: {formula: not fill_or_kill, cite: §4(5)}
    examples:
      - given: {quantity: 300, executed: 100, lot_size: 100, feasible: true}
        expect: true
      - given:
          {quantity: 250, executed: 100, lot_size: 100, feasible: true, departs_from_pro_rata: true}
        expect: false
        failures: [rest_in_lots, approved]

  partial_execution_may_bypass_auction:
    title: The QLP may have a price determined without the auction principle
    cite: §4(3)
    binds: qlp
    inputs:
      full_possible: {title: Full execution is possible, type: boolean}
      partial_feasible: {title: A partial execution is commercially feasible, type: boolean}
      approved: {title: Trading Surveillance approved it beforehand, type: boolean}
    all_of:
      no_full_execution: not full_possible
      no_partial_execution: not partial_feasible
      approved: approved
    examples:
      - given: {full_possible: false, partial_feasible: false, approved: true}
        expect: true
      - given: {full_possible: false, partial_feasible: true, approved: true}
        expect: false
        failures: [no_partial_execution]

  allocation_by_entry:
    title: Allocation in the order of entry, without the auction principle
    cite: §4(3), (5)
    basis: inferred
    note: >-
      The text gives only the sequence. The order at which the volume runs out gets what is left,
      and a fill-or-kill order that does not fit is passed over. Limits give no priority.
    inputs:
      orders:
        title: The orders to be served, all of one side, oldest first
        type: list
        unique: id
        fields:
          id: {title: Name of the order, type: text}
          side: {title: Side, one_of: [buy, sell]}
          quantity: {title: Units or nominal amount, unit: units, above: 0}
          limit: {title: Limit (plays no part), unit: currency units, above: 0, default: none}
          fill_or_kill: {title: It trades whole or not at all, type: boolean, default: false}
          collected: {title: It is very small and the QLP keeps it for later, type: boolean, default: false}
    procedure: allocation_by_entry
    examples:
      - given:
          orders:
            - {id: b1, side: buy, quantity: 1, collected: true}
            - {id: b2, side: buy, quantity: 300}
            - {id: b3, side: buy, quantity: 500}
          available: 600
          lot_size: 1
        expect: {fills: {b1: 0, b2: 300, b3: 300}, unallocated: 0}

  partial_execution_conduct:
    title: Execution without the auction principle
    cite: §4(3), (4)
    duty: >-
      The QLP may gather very small orders for later, fills follow the order of entry, the
      best-price principle still binds, and the matching notation is published.
