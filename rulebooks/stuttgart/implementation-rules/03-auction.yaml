title: Auction
source: implementation-rules
effective: unknown
binds: exchange

rules:
  auction_triggers_check:
    title: The event starts a check for executable orders
    cite: §3(2)
    verdict: none
    inputs:
      event:
        title: What happened
        one_of: [trading_start, order_entered, order_modified, order_cancelled, qlp_a_update, other]
      makes_executable:
        title: The new QLP A makes resting orders look executable
        type: boolean
        default: false
    cases:
      - when: event == "trading_start"
        cite: §3(2) no. 1
        value: true
      - when: event in ["order_entered", "order_modified", "order_cancelled"]
        cite: §3(2) no. 2
        value: true
      - when: event == "qlp_a_update"
        cite: §3(2) no. 3
        formula: makes_executable
      - value: false
    examples:
      - given: {event: order_cancelled}
        expect: true
      - given: {event: qlp_a_update, makes_executable: true}
        expect: true
      - given: {event: other, makes_executable: true}
        expect: false

  auction_conduct:
    title: When auctions take place
    cite: §3(1), (3), (4), (8)
    binds: [qlp, exchange]
    duty: >-
      The QLP is alerted when an order may execute against QLP A. Order-driven models trade only in
      their set hours; time-driven ones get one price a day, with or without turnover, from a time
      that the Board sets. If nothing is executable, QLP S may yield a price without turnover.

  auction_price:
    title: Auction price
    cite: §3(5), (6)
    basis: inferred
    note: >-
      The candidates are the limits within QLP S and its two ends, and an order counts in full at
      any candidate that its limit allows. With no surplus the last price itself can win; with a
      surplus on both sides the two innermost candidates are compared. Fill-or-kill orders drop out
      for good, first those that do not fit, one at a time, then those whose limit is missed.
    inputs:
      orders:
        title: The order book, oldest order first, with the QLP's own volume as ordinary orders
        type: list
        unique: id
        fields:
          id: {title: Name of the order, type: text}
          side: {title: Side, one_of: [buy, sell]}
          quantity: {title: Units or nominal amount, unit: units, above: 0}
          limit:
            title: Limit, or none for a market order
            unit: currency units
            above: 0
            nullable: true
          fill_or_kill: {title: It trades whole or not at all, type: boolean, default: false}
      qlp_bid: {title: Bid of QLP S, unit: currency units, above: 0}
      qlp_ask: {title: Ask of QLP S, unit: currency units, above: 0}
      last_price: {title: Last price determined, unit: currency units, above: 0, default: none}
    requires:
      - qlp_bid <= qlp_ask
    procedure: auction_price
    examples:
      - note: Demand is left over at every price that trades 100, so the highest wins.
        given:
          orders:
            - {id: b1, side: buy, quantity: 300, limit: 10.05}
            - {id: s1, side: sell, quantity: 100, limit: 10.00}
          qlp_bid: 9.95
          qlp_ask: 10.10
        expect: {price: 10.05, volume: 100, surplus: 200, surplus_side: buy, dropped: []}
      - note: The orders cross only above the QLP's ask, so nothing trades.
        given:
          orders:
            - {id: b1, side: buy, quantity: 100, limit: 10.30}
            - {id: s1, side: sell, quantity: 100, limit: 10.20}
          qlp_bid: 9.95
          qlp_ask: 10.10
        expect: none

  auction_freeze:
    title: The book is frozen while the price is determined
    cite: §3(7)
    binds: [participant, exchange]
    duty: >-
      Entries, changes and deletions wait, and enter in their order of arrival; no new price is
      determined until they and the fills are booked.
