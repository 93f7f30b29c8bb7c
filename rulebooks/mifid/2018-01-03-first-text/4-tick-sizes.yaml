title: Tick sizes
source: rts11
effective: 2018-01-03
binds: venue
note: The smallest price step of a share, depositary receipt or equity ETF follows from its price and how often it trades.

rules:
  tick_regime:
    title: Tick size regime
    source: mifid2
    cite: Art. 49(1), (2)
    note: RTS 11 sets no ticks for certificates and similar instruments.
    duty: >-
      A regulated market has tick sizes for shares, depositary receipts, ETFs, certificates and
      similar instruments, fitted to each one's liquidity and usual spread.

  liquidity_band:
    title: Liquidity band
    cite: Art. 2, Annex
    note: The Annex does not number its bands; 1 is the least liquid. They are not Xetra's liquidity classes.
    cases:
      - when: product == 'etf'
        formula: 6 if underlyings_in_regime else None
        cite: Art. 2(3), (4)
      - when: product not in ['equity', 'depositary_receipt']
        value: none
      - when: auction_only_market
        value: 1
        cite: Art. 2(2)
      - cite: Art. 2(1)(a), Annex
        table:
          rows: average_daily_transactions
          values:
            from 9000 trades: 6
            from 2000 trades: 5
            from 600 trades:  4
            from 80 trades:   3
            from 10 trades:   2
            otherwise:        1
    examples:
      - {given: {average_daily_transactions: 600}, expect: 4}
      - {given: {average_daily_transactions: 599.99}, expect: 3}
      - {given: {auction_only_market: true}, expect: 1}
      - {given: {product: etf, underlyings_in_regime: true}, expect: 6}
      - {given: {product: etp}, expect: none}

  tick_size:
    title: Smallest tick allowed
    cite: Art. 2, Annex
    note: The table has no currency. Give a price in another one as a bare number.
    stricter: higher
    cases:
      - when: liquidity_band is None
        value: none
      - table:
          rows: price
          columns: {liquidity_band: [1, 2, 3, 4, 5, 6]}
          values:
            from 50000 EUR: [500 EUR,    200 EUR,    100 EUR,    50 EUR,     20 EUR,     10 EUR]
            from 20000 EUR: [200 EUR,    100 EUR,    50 EUR,     20 EUR,     10 EUR,     5 EUR]
            from 10000 EUR: [100 EUR,    50 EUR,     20 EUR,     10 EUR,     5 EUR,      2 EUR]
            from 5000 EUR:  [50 EUR,     20 EUR,     10 EUR,     5 EUR,      2 EUR,      1 EUR]
            from 2000 EUR:  [20 EUR,     10 EUR,     5 EUR,      2 EUR,      1 EUR,      0.5 EUR]
            from 1000 EUR:  [10 EUR,     5 EUR,      2 EUR,      1 EUR,      0.5 EUR,    0.2 EUR]
            from 500 EUR:   [5 EUR,      2 EUR,      1 EUR,      0.5 EUR,    0.2 EUR,    0.1 EUR]
            from 200 EUR:   [2 EUR,      1 EUR,      0.5 EUR,    0.2 EUR,    0.1 EUR,    0.05 EUR]
            from 100 EUR:   [1 EUR,      0.5 EUR,    0.2 EUR,    0.1 EUR,    0.05 EUR,   0.02 EUR]
            from 50 EUR:    [0.5 EUR,    0.2 EUR,    0.1 EUR,    0.05 EUR,   0.02 EUR,   0.01 EUR]
            from 20 EUR:    [0.2 EUR,    0.1 EUR,    0.05 EUR,   0.02 EUR,   0.01 EUR,   0.005 EUR]
            from 10 EUR:    [0.1 EUR,    0.05 EUR,   0.02 EUR,   0.01 EUR,   0.005 EUR,  0.002 EUR]
            from 5 EUR:     [0.05 EUR,   0.02 EUR,   0.01 EUR,   0.005 EUR,  0.002 EUR,  0.001 EUR]
            from 2 EUR:     [0.02 EUR,   0.01 EUR,   0.005 EUR,  0.002 EUR,  0.001 EUR,  0.0005 EUR]
            from 1 EUR:     [0.01 EUR,   0.005 EUR,  0.002 EUR,  0.001 EUR,  0.0005 EUR, 0.0002 EUR]
            from 0.5 EUR:   [0.005 EUR,  0.002 EUR,  0.001 EUR,  0.0005 EUR, 0.0002 EUR, 0.0001 EUR]
            from 0.2 EUR:   [0.002 EUR,  0.001 EUR,  0.0005 EUR, 0.0002 EUR, 0.0001 EUR, 0.0001 EUR]
            from 0.1 EUR:   [0.001 EUR,  0.0005 EUR, 0.0002 EUR, 0.0001 EUR, 0.0001 EUR, 0.0001 EUR]
            otherwise:      [0.0005 EUR, 0.0002 EUR, 0.0001 EUR, 0.0001 EUR, 0.0001 EUR, 0.0001 EUR]
    examples:
      - {given: {liquidity_band: 4, price: 20}, expect: 0.02 EUR}
      - {given: {liquidity_band: 4, price: 19.99}, expect: 0.01 EUR}
      - {given: {product: etf, underlyings_in_regime: false}, expect: none}

  venue_tick_allowed:
    title: The venue's tick is allowed
    cite: Art. 2(1), (3)
    note: A venue may use a larger tick than the table's.
    requires:
      - venue_tick is not None
    formula: tick_size is None or venue_tick >= tick_size
    examples:
      - {given: {liquidity_band: 3, price: 25, venue_tick: 0.05}, expect: true}
      - {given: {liquidity_band: 3, price: 25, venue_tick: 0.02}, expect: false}
      - {given: {product: etp, venue_tick: 0.0001}, expect: true}

  price_on_tick:
    title: The price lies on a tick
    cite: Art. 2
    note: Whether the venue's own tick is allowed is another question.
    cases:
      - when: venue_tick is None and tick_size is None
        value: true
      - formula: multiple_of(price, tick_size if venue_tick is None else venue_tick)
        basis: inferred
        note: The text never defines a tick; a price is read as having to be a whole multiple of it.
    examples:
      - {given: {liquidity_band: 4, price: 21.52}, expect: true}
      - {given: {liquidity_band: 4, price: 21.51}, expect: false}
      - {given: {price: 21.52, venue_tick: 0.05}, expect: false}

  quote_on_tick:
    title: Both limits of a quote lie on a tick
    cite: Art. 2
    note: Each limit has the tick of its own price range. A venue's tick, if given, is used for both.
    all_of:
      bid: price_on_tick(price=bid)
      ask: price_on_tick(price=ask)
    examples:
      - {given: {liquidity_band: 4, bid: 19.99, ask: 20.02}, expect: true}
      - {given: {liquidity_band: 4, bid: 19.99, ask: 20.01}, expect: false, failures: [ask]}
