title: EU rules for market makers (MiFID II)
note: >-
  Market making (RTS 8), tick sizes (RTS 11), order-to-trade ratios (RTS 9) and large orders (RTS 1,
  Art. 7 and its dates). National law and ESMA's guidance were not read. Periods are calendar
  periods, which no holiday moves. The texts are © European Union (eur-lex.europa.eu) and are
  restated here in other words; only the Official Journal is authentic.
verified_through: 2026-08-22
timezone: Europe/Brussels
pages: pages.yaml

roles:
  member: {title: Member of a trading venue}
  market_maker: {title: Market maker, includes: member}
  venue: {title: Trading venue}
  authority: {title: Competent authority}

sources:
  mifid2:
    title: MiFID II
    published: 2014-06-12
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32014L0065
    note: Directive 2014/65/EU. Of it, Art. 17(3), (4), 48(2), (3), 49(1), (2) and 93(1) were read.
  rts1:
    title: RTS 1
    published: 2017-03-31
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32017R0587
    note: >-
      Delegated Regulation (EU) 2017/587. Of it, Art. 7, 17 and 20 and Annex II, Tables 1 and 2 were
      read. Left out are the publication of the most relevant market and of the average value of
      transactions under Art. 17(1)(a) and (c), their use under Art. 17(2), and the venues' reports
      to the authority under Art. 17(5) and (6).
  rts8:
    title: RTS 8
    published: 2017-03-31
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32017R0578
    note: Delegated Regulation (EU) 2017/578. No amendment was found.
  rts9:
    title: RTS 9
    published: 2017-03-31
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32017R0566
    note: Delegated Regulation (EU) 2017/566. No amendment was found.
  rts11:
    title: RTS 11
    published: 2017-03-31
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32017R0588
    note: Delegated Regulation (EU) 2017/588. Its transitional Art. 5, which ran until 2019-04-01, is left out.
  2019/443:
    title: Delegated Regulation (EU) 2019/443
    published: 2019-03-20
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32019R0443
    note: Amends RTS 11.
  2019/2034:
    title: Directive (EU) 2019/2034
    published: 2019-12-05
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32019L2034
    note: Amends MiFID II. Only Art. 64(5) and 67(1) were read.
  2023/944:
    title: Delegated Regulation (EU) 2023/944
    published: 2023-05-16
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32023R0944
    note: Amends RTS 1. Only its dates and what touches Art. 7 and 17 were read.
  2023/960:
    title: Delegated Regulation (EU) 2023/960
    published: 2023-05-16
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32023R0960
    note: Amends RTS 11.
  2024/790:
    title: Directive (EU) 2024/790
    published: 2024-03-08
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32024L0790
    note: Amends MiFID II. Only Art. 1(8) and 2(1) were read.
  2025/1246:
    title: Delegated Regulation (EU) 2025/1246
    published: 2025-11-03
    url: https://eur-lex.europa.eu/legal-content/EN/TXT/?uri=CELEX:32025R1246
    note: Amends RTS 1. Only its dates and what touches Art. 7 and 17 were read.

inputs:
  # The instrument
  product:
    title: Kind of product
    note: >-
      An equity is a share, and a certificate may be a similar instrument. An equity derivative is
      an option or future on a share or ETF; an index derivative is one on an equity index.
    one_of: [equity, depositary_receipt, etf, certificate, equity_derivative, index_derivative, etp, other]
    default: equity
  underlyings_in_regime: {title: The ETF holds only equities that are under the tick size regime, type: boolean}
  auction_only_market: {title: The most relevant market has only periodic auctions, type: boolean, default: false}
  main_venue_in_third_country: {title: The venue with the highest turnover is outside the Union, type: boolean}
  liquid_market:
    title: The instrument has a liquid market
    note: For an option or future on a share or ETF, that of the underlying counts.
    type: boolean
  continuous_order_book: {title: The instrument trades in a continuous order book, type: boolean}
  non_equity: {title: The instrument is a non-equity instrument, type: boolean}
  first_trading_day: {title: First day of trading, type: date}

  # Its liquidity, as the competent authority publishes it
  total_transactions: {title: Number of transactions on the most relevant market, unit: trades, whole: true, from: 0}
  total_turnover: {title: Turnover in the whole Union, unit: EUR, from: 0}
  trading_days: {title: Number of trading days in the period, type: number, whole: true, above: 0}
  published_on: {title: Day of publication, type: date}
  publication:
    title: Kind of figure published
    note: After a corporate action there is an estimate and then a figure of the first weeks, as for a new share.
    one_of: [annual, estimate, first_weeks]
    default: annual

  # An order or quote. The tick table has no currency: give other prices as bare numbers.
  price: {title: Price, unit: EUR, from: 0}
  venue_tick: {title: Venue's own tick at this price, unit: EUR, above: 0, default: none}
  order_value: {title: Value of the order at its entry or last amendment, unit: EUR, from: 0}
  bid: {title: Bid limit, unit: EUR, above: 0}
  ask: {title: Ask limit, unit: EUR, above: 0}
  bid_size: {title: Bid size, unit: shares, whole: true, from: 0}
  ask_size: {title: Ask size, unit: shares, whole: true, from: 0}
  max_spread:
    title: Venue's maximum spread
    note: The one of that moment. Xetra widens it in a stressed market.
    unit: ["%", EUR]
    above: 0
  firm: {title: The quote can be matched under the venue's rules, type: boolean, default: true}

  # A market maker's day and month
  quoting_time: {title: Day's time with a valid quote, unit: s, from: 0}
  effective_trading_time:
    title: Day's time in continuous trading
    note: Auctions do not count.
    unit: s
    above: 0
  own_account: {title: The firm deals on its own account, type: boolean, default: true}
  algorithmic: {title: The firm trades by algorithm, type: boolean, default: true}
  strategy_days: {title: Number of days with a market making strategy, type: number, whole: true, from: 0}
  notice_date: {title: Day on which the participants were told, type: date}

  # What hinders a market maker
  circumstance:
    title: Circumstance
    one_of:
      - normal
      - extreme_volatility
      - war
      - industrial_action
      - civil_unrest
      - cyber_sabotage
      - system_delays
      - erroneous_orders
      - insufficient_capacity
      - technology_failure
      - capital_or_clearing
      - short_selling_ban
      - transparency_suspension
      - stressed_market
      - other
    default: normal
  halted_share:
    title: Share of the segment in which a volatility mechanism was triggered
    note: Of its instruments, or of their underlyings.
    unit: "%"
    from: 0
    up_to: 100
  orderly_trading_compromised: {title: Fair and orderly trading is compromised, type: boolean}
  risk_management_prevented: {title: The firm cannot manage its risks prudently, type: boolean}

  # One member's session in one instrument. A volume is in pieces, nominal, lots or tonnes (RTS 9, Art. 1(c)).
  order_count: {title: Number of orders, type: number, whole: true, from: 0}
  transaction_count: {title: Number of orders executed wholly or in part, type: number, whole: true, from: 0}
  order_volume: {title: Volume of the orders, type: number, from: 0}
  transaction_volume: {title: Volume executed, type: number, from: 0}
  max_number_ratio: {title: Venue's maximum ratio by number, type: number, from: 0}
  max_volume_ratio: {title: Venue's maximum ratio by volume, type: number, from: 0}

  # A message
  order_type:
    title: Type of order
    one_of:
      [limit, stop, market, immediate_or_cancel, fill_or_kill, iceberg, market_to_limit, quote, peg,
       one_cancels_other, trailing_stop, at_best, spread_limit, strike_match, on_event,
       at_open_or_close, book_or_cancel, withheld, deal, top, imbalance, linked, sweep, named,
       if_touched, guaranteed_stop, combined, other]
  action: {title: Kind of message, one_of: [add, modify, delete, venue_update], default: add}
  cancel_reason:
    title: Cause of the deletion
    one_of: [member, auction_uncrossing, lost_connection, kill_switch]
    default: member
  cancelled_unfilled:
    title: The order's own condition deleted it on entry
    note: Wholly, or what was left of it.
    type: boolean
    default: false

  # Rules that the caller may supply instead of having them derived
  average_daily_transactions: {title: Average daily number of transactions, unit: trades, from: 0}
  liquidity_band: {title: Liquidity band, one_of: [1, 2, 3, 4, 5, 6]}
  continuous_rate: {title: Day's presence in continuous trading, unit: "%", from: 0, up_to: 100}
  average_daily_turnover: {title: Average daily turnover, unit: EUR, from: 0}
  large_in_scale_threshold: {title: Smallest order that is large in scale, unit: EUR, above: 0}

# What a reader sees for a word; any other is shown with spaces for its underscores.
choice_titles:
  product: {etf: ETF, etp: ETP}
  publication: {annual: annual figure, first_weeks: figure of the first weeks}
  circumstance:
    system_delays: delays and interruptions of the trading system
    erroneous_orders: several erroneous orders or trades
    insufficient_capacity: insufficient capacity of the venue
    technology_failure: technical trouble of the firm or its data feed
    capital_or_clearing: trouble with capital, margins or clearing
    short_selling_ban: no hedge because of a ban on short selling
    transparency_suspension: suspension of pre-trade transparency
  exception_ground:
    volatility: extreme volatility
    upheaval: war and the like
    risk_management: hindered risk management
    suspension: suspension of transparency
    unlisted: not listed
  order_type:
    immediate_or_cancel: immediate-or-cancel
    fill_or_kill: fill-or-kill
    market_to_limit: market-to-limit
    one_cancels_other: one-cancels-other
    on_event: order-on-event
    at_open_or_close: at the open or close
    book_or_cancel: book-or-cancel
  action: {venue_update: update by the venue}
  cancel_reason: {member: the member's own wish, auction_uncrossing: uncrossing of an auction}
