title: Market making
source: rts8
effective: 2018-01-03
binds: market_maker
note: >-
  A firm that quotes for half of the day on half of a month's trading days must sign an agreement
  with the venue, and then keep that up each day.

rules:
  max_size_divergence:
    title: Largest difference between the two sizes
    cite: Art. 1(2)(c)
    stricter: lower
    value: 50 %

  comparable_size:
    title: The two sizes are comparable
    cite: Art. 1(2)(c)
    basis: inferred
    note: The text names no base for the difference; the larger size is taken, as in Xetra's Designated Sponsor Guide §4.3.
    formula: abs(ask_size - bid_size) <= amount(max_size_divergence, max(ask_size, bid_size))
    examples:
      - {given: {bid_size: 349, ask_size: 698}, expect: true}
      - {given: {bid_size: 699, ask_size: 349}, expect: false}

  max_spread_needs_no_base:
    title: The maximum spread needs no base
    cite: Art. 1(2)(d)
    verdict: none
    note: One in euros is the same whichever limit it is taken of, and a percentage is not.
    formula: amount(max_spread, bid) == amount(max_spread, ask)
    examples:
      - {given: {bid: 5.00, ask: 5.10, max_spread: 0.16 EUR}, expect: true}
      - {given: {bid: 5.00, ask: 5.10, max_spread: 3 %}, expect: false}

  competitive_prices:
    title: The prices are competitive
    cite: Art. 1(2)(d)
    note: A quote on the limit is competitive.
    cases:
      - when: max_spread_needs_no_base
        formula: ask - bid <= amount(max_spread, bid)
      - formula: ask - bid <= amount(max_spread, bid)
        basis: inferred
        note: The text names no base for a percentage; the bid is taken, as on Xetra.
    examples:
      - {given: {bid: 21.20, ask: 21.836, max_spread: 3 %}, expect: true}
      - {given: {bid: 5.00, ask: 5.17, max_spread: 0.16 EUR}, expect: false}

  valid_market_maker_quote:
    title: A market maker's quote is valid
    cite: Art. 1(2)
    all_of:
      firm:
        formula: firm
        cite: Art. 1(2)(a)
      two_sided:
        formula: ask > bid and bid_size > 0 and ask_size > 0
        cite: Art. 1(2)(b)
      spread:
        formula: competitive_prices
        cite: Art. 1(2)(d)
      comparable_size:
        formula: comparable_size
        cite: Art. 1(2)(c)
    examples:
      - {given: {max_spread: 3 %, bid: 21.20, ask: 21.60, bid_size: 1, ask_size: 2}, expect: true}
      - given: {max_spread: 3 %, bid: 21.20, ask: 21.90, bid_size: 100, ask_size: 100, firm: false}
        expect: false
        failures: [firm, spread]

  continuous_rate:
    title: Day's presence in continuous trading
    cite: Art. 1(1)(b), 2(1)(b)
    unit: "%"
    requires:
      - quoting_time <= effective_trading_time
    formula: quoting_time / effective_trading_time
    examples:
      - {given: {quoting_time: 255 minutes, effective_trading_time: 510 minutes}, expect: 50 %}

  strategy_presence:
    title: Presence from which a day counts as market making
    cite: Art. 1(1)(b)
    stricter: lower
    value: 50 %

  strategy_day:
    title: The firm pursued a market making strategy on the day
    cite: Art. 1(1)
    verdict: none
    all_of:
      own_account: own_account
      presence:
        formula: continuous_rate >= strategy_presence
        basis: inferred
        note: The share of the day stands in point (b), on dealing; it is read as governing the quotes of point (a) too.
    examples:
      - {given: {continuous_rate: 50}, expect: true}
      - {given: {continuous_rate: 49.99}, expect: false, failures: [presence]}

  strategy_days_share:
    title: Share of a month's trading days from which an agreement is required
    cite: Art. 1(1)
    stricter: lower
    value: 50 %

  agreement_required:
    title: The firm must sign a market making agreement
    cite: Art. 1(1); also MiFID II Art. 17(3)
    verdict: none
    note: The text leaves open whether the month is a calendar month or a rolling one. Give the days of either.
    requires:
      - strategy_days <= trading_days
    cases:
      - when: not algorithmic
        value: false
      - formula: strategy_days >= amount(strategy_days_share, trading_days)
        basis: inferred
        note: Half of the trading days is read as at least half, so 11 of 21.
    examples:
      - {given: {strategy_days: 11, trading_days: 21}, expect: true}
      - {given: {strategy_days: 10, trading_days: 21}, expect: false}
      - {given: {strategy_days: 21, trading_days: 21, algorithmic: false}, expect: false}

  min_daily_presence:
    title: Minimum presence on each trading day
    cite: Art. 2(1)(b)
    note: An agreement may ask for more.
    stricter: higher
    value: 50 %

  daily_presence_met:
    title: A market maker meets the day's minimum presence
    cite: Art. 2(1)(b), 3
    note: >-
      Each day is tested by itself, where Xetra tests a month's mean. One instrument on the venue
      suffices. The text has no method for a circumstance that lasts part of a day; one way is to
      take its time out of both times.
    all_of:
      presence: continuous_rate >= min_daily_presence
    unless: exceptional_circumstances
    examples:
      - {given: {continuous_rate: 50}, expect: true}
      - {given: {continuous_rate: 49.99}, expect: false, failures: [presence]}
      - {given: {continuous_rate: 0, circumstance: war}, expect: true}

  agreement_content:
    title: Content of the agreement
    cite: Art. 2(1)(a) to (e)
    binds: [market_maker, venue]
    duty: >-
      The agreement is written and binding. It names the instruments, the minimum presence, size
      and spread, the terms of any scheme, what the firm does when trading resumes after a
      volatility interruption, and how it monitors and audits its market making.

  quote_flagging:
    title: Flagging of quotes
    cite: Art. 2(1)(f)
    duty: The firm flags the quotes that it sends under the agreement, so that they stand out from its other orders.

  market_making_records:
    title: Records of market making
    cite: Art. 2(1)(g)
    duty: >-
      The firm records its market making quotes and trades apart from its other trading, and shows
      them to the venue or the competent authority when asked.

  market_making_controls:
    title: The firm's systems and controls
    source: mifid2
    cite: Art. 17(3)(c)
    duty: The firm has systems and controls that keep it within its agreement at all times.

  venue_agreements:
    title: The venue's agreements
    source: mifid2
    cite: Art. 48(2)(a), (3)
    binds: venue
    duty: >-
      A regulated market has a written agreement, with the duties and any incentives, with every
      firm that makes markets on it. It monitors and enforces the agreement, tells the competent
      authority what it says, and on request gives it whatever else it needs to check all this.

  agreement_monitoring:
    title: Monitoring of the agreements
    cite: Art. 2(2)
    binds: venue
    duty: The venue checks all the time that the firms keep their agreements.
