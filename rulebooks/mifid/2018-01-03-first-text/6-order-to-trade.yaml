title: Order-to-trade ratio
source: rts9
effective: 2018-01-03
effective_note: RTS 9 names no first day of its own, and takes that of MiFID II Art. 93(1).
binds: venue
note: A venue holds each member's orders against its trades, by number and by volume.

rules:
  ratio_calculation:
    title: Calculation of the ratios
    cite: Art. 2, 3(1)
    duty: >-
      At least at the end of each session, the venue works out both ratios for each member and each
      instrument in a continuous order book, a quote-driven system or a hybrid one.

  volume_ratio:
    title: Ratio of unexecuted orders to transactions, by volume
    cite: Art. 3(1)(a)
    note: The text does not say how a modification adds to the volume of the orders.
    cases:
      - when: transaction_volume == 0
        value: unknown
        note: The text gives no ratio for a session in which nothing was traded.
      - formula: order_volume / transaction_volume - 1
    examples:
      - {given: {order_volume: 50000, transaction_volume: 400}, expect: 124}
      - {given: {order_volume: 50000, transaction_volume: 0}, expect: unknown}

  number_ratio:
    title: Ratio of unexecuted orders to transactions, by number
    cite: Art. 3(1)(b)
    cases:
      - when: transaction_count == 0
        value: unknown
        note: The text gives no ratio for a session without a transaction.
      - formula: order_count / transaction_count - 1
    examples:
      - {given: {order_count: 1000, transaction_count: 8}, expect: 124}
      - {given: {order_count: 1000, transaction_count: 0}, expect: unknown}

  order_to_trade_exceeded:
    title: The member exceeded the maximum ratio
    cite: Art. 3(2)
    verdict: breach
    binds: [member, venue]
    basis: inferred
    note: >-
      The text speaks of exceeding the ratios themselves, which is read as the venue's maximum for
      each. It holds for one instrument and one session, auctions included.
    formula: number_ratio > max_number_ratio or volume_ratio > max_volume_ratio
    examples:
      - given:
          {order_count: 1010, transaction_count: 10, max_number_ratio: 100,
           order_volume: 100100, transaction_volume: 100, max_volume_ratio: 1000}
        expect: false
        note: Both ratios lie exactly on their limit.
      - {given: {order_count: 1011, transaction_count: 10, max_number_ratio: 100}, expect: true}

  counted_orders:
    title: Number of orders that one message counts as
    cite: Art. 3(3), Annex
    stricter: higher
    cases:
      - when: action == 'venue_update'
        value: 0
        note: What the venue itself does, such as a trigger or a new peg, does not count.
      - when: action == 'delete' and cancel_reason != 'member'
        value: 0
        cite: Art. 1(a)
      - when: order_type == 'other'
        value: unknown
        cite: Art. 3(4)
        note: The venue counts it like the nearest type in the Annex.
      - when: action == 'modify'
        note: >-
          The Annex has a row for modifying only four types. Its heading counts a modification once,
          yet each of those rows counts it double.
        table:
          rows: order_type
          values: {limit: 2, quote: 4, one_cancels_other: 4, book_or_cancel: 2, otherwise: unknown}
      - when: action == 'delete' and order_type == 'book_or_cancel'
        value: 1
        basis: inferred
        note: The Annex's 2 for a deleted order is read as its entry and its deletion together.
      - when: action == 'delete'
        note: For a type without a row for its deletion, the Annex's heading gives the 1.
        table:
          rows: order_type
          values: {quote: 2, one_cancels_other: 2, otherwise: 1}
      - when: order_type in ['immediate_or_cancel', 'fill_or_kill', 'book_or_cancel'] and cancelled_unfilled
        value: 2
      - note: A withheld order is counted with its confirmation.
        table:
          rows: order_type
          values: {quote: 2, one_cancels_other: 2, withheld: 2, otherwise: 1}
    examples:
      - {given: {order_type: limit}, expect: 1}
      - {given: {order_type: quote, action: modify}, expect: 4}
      - {given: {order_type: iceberg, action: modify}, expect: unknown}
      - {given: {order_type: fill_or_kill, cancelled_unfilled: true}, expect: 2}
      - {given: {action: delete, cancel_reason: kill_switch}, expect: 0}
