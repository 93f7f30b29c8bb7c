title: Continuous trading and mini auctions
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: exchange

rules:
  continuous_phases:
    title: Phases of continuous trading
    cite: §67(2) to (7), §87(1), (3b) to (5)
    duty: >-
      The day begins and ends with an auction; in between the book is open and trades continuously,
      except during intraday auctions and interruptions.

  mini_auction_phases:
    title: Phases of the mini auction
    cite: old §68a(2) to (6)
    note: The wording before the 13th Ordinance cannot be recovered.
    value: unknown

  continuous_priority:
    title: The orders of one side, first to execute first
    cite: §87(2) sentences 2 to 5
    inputs:
      orders:
        title: The orders of that side, oldest first
        type: list
        unique: id
        fields:
          id: {title: Name of the order, type: text}
          limit: {title: "Limit, or none for a market order", unit: currency units, above: 0, default: none}
          hidden: {title: It is a hidden order, type: boolean, default: false}
    procedure: continuous_priority
    examples:
      - given:
          side: sell
          orders: [{id: a, limit: 10.01}, {id: b, limit: 10, hidden: true}, {id: c, limit: 10}, {id: d}]
        expect: [d, c, b, a]

  continuous_price_setter:
    title: What sets the price of an incoming order
    cite: §87(2) nos. 1 to 3
    note: Highest and lowest are taken among the reference price and the two limits.
    cases:
      - when: not market_orders
        cite: §87(2) no. 1
        value: resting_limit
      - when: limit is None and best_limit is None
        cite: §87(2) no. 2
        value: reference_price
      - when: side == "sell"
        cite: §87(2) no. 3
        value: highest
        basis: inferred
        note: >-
          The text says "lower" for both sides; for a sell it is read as "higher", or a market buyer
          would trade below a waiting bid. The seller's own limit bounds the price too.
      - when: limit is not None
        cite: §87(2) no. 3
        value: lowest
        basis: inferred
        note: The buyer's own limit is taken to be one of the limits that bound the price.
      - cite: §87(2) no. 3
        value: lowest
    examples:
      - given: {side: sell, market_orders: true, best_limit: 100.5}
        expect: highest

  continuous_price:
    title: Price of an incoming order's first execution
    cite: §87(2) nos. 1 to 3, (3)
    note: Against market orders, the price can rest on a reading; see continuous_price_setter.
    inputs:
      reference_price: {title: Reference price under §92, unit: currency units, above: 0}
    requires:
      - low <= high
    procedure: continuous_price
    arguments:
      setter: continuous_price_setter
    examples:
      - given:
          {side: buy, market_orders: true, best_limit: 99, reference_price: 100, low: 98, high: 102}
        expect: {outcome: trade, price: 99}
      - given:
          {side: buy, market_orders: false, best_limit: 103, reference_price: 100, low: 98, high: 102}
        expect: {outcome: volatility_interruption, price: none}

  continuous_liquidity_interruption:
    title: The order starts a liquidity interruption
    cite: §87(3a)
    verdict: none
    inputs:
      scheduled: {title: The Board has set liquidity interruptions for the security, type: boolean}
      sponsor_quote: {title: A Designated Sponsor's quote is in the book, type: boolean}
      executable: {title: The incoming order could execute, type: boolean}
      next_fill_worse: {title: It is partly filled and its next fill would be worse, type: boolean}
    cases:
      - when: not scheduled
        value: false
      - when: not sponsor_quote and (executable or next_fill_worse)
        value: true
      - when: next_fill_worse
        value: true
        basis: inferred
        note: A worse next fill interrupts even with a sponsor's quote, or that limb would add nothing.
      - value: false
    examples:
      - given: {scheduled: true, sponsor_quote: true, executable: true, next_fill_worse: false}
        expect: false
      - given: {scheduled: true, sponsor_quote: true, executable: true, next_fill_worse: true}
        expect: true

  auction_assessment_price:
    title: Price without turnover after a closing auction that found none
    cite: §87(6)
    note: Only for the securities that the Board names.
    unit: currency units
    inputs:
      sponsor_quote:
        title: A Designated Sponsor quoted in the closing auction
        type: boolean
        default: false
    requires:
      - best_bid <= best_ask
      - sponsor_quote or low <= high
    cases:
      - when: sponsor_quote or low <= (best_bid + best_ask) / 2 <= high
        formula: (best_bid + best_ask) / 2
      - value: none
    examples:
      - given: {best_bid: 102.01, best_ask: 102.04, low: 98, high: 102}
        expect: none
      - given: {best_bid: 102.01, best_ask: 102.04, low: 98, high: 102, sponsor_quote: true}
        expect: 102.025 currency units
