title: Frankfurt Stock Exchange (FWB), Exchange Rules
verified_through: 2015-12-03
calendar: XETR
timezone: Europe/Berlin
pages: pages.yaml
note: >-
  These Exchange Rules are no longer in force: the Rules of 28 March 2011 have been replaced by a
  recast, which the book does not hold. It has only the sections that the 7th and 13th Amendment
  Ordinances reprint. Ordinances 8 to 12 are missing, and so are all from the 14th, which is of
  2016-03-17. That day and the day of the recast come from a notice of the exchange, of which only
  the opening was read. The text that the 13th amends is taken to apply from 2015-06-30, the date of
  the last ordinance before it, whose commencement is not printed. Both texts have lost their
  strike-outs and underlining, so telling old wording from new is often a reading, which the rule
  then marks. Auction pricing (§86), the pricing of subscription rights (§90) and the order-to-trade
  ratio (§72b) are not reprinted and have no rule. Periods are counted as in §§187 and 188 of the
  German Civil Code, and a deadline on a closed day is not moved. The Board is the exchange's
  Management Board.

roles:
  participant: {title: Trading participant}
  sponsor: {title: Designated Sponsor, includes: participant}
  specialist: {title: Specialist, includes: participant}
  block_agent: {title: Block Agent, includes: participant}
  best_service_provider: {title: Best Service provider, includes: participant}
  issuer: {title: Issuer}
  exchange: {title: Exchange and its Board}

sources:
  ordinance-7:
    title: FWB Exchange Rules, 7th Amendment Ordinance
    published: 2013-06-14
    note: English text. Decided on 2013-06-11. Sections are those of the Exchange Rules.
  ordinance-13:
    title: FWB Exchange Rules, 13th Amendment Ordinance
    published: 2015-11-17
    note: English text. Decided on 2015-11-12. Sections are those of the Exchange Rules.

events:
  waiver_granted: >-
    The Hessian exchange supervisor grants the waiver from pre-trade transparency on which
    Art. 2(2) of the 13th Ordinance waits.

gaps:
  - from: 2013-06-18
    to: 2015-06-29
    note: Amendment Ordinances 8 to 12 are not available.
  - from: 2013-06-18
    rules: [subscription_rights_admission, subscription_rights_closed_days, subscription_rights_window]
    note: The 13th Ordinance does not reprint §71, so nothing shows that it outlasted Ordinances 8 to 12.
  - from: 2017-03-02
    note: >-
      These Exchange Rules were replaced by a recast, which is not available. It was passed on
      2017-03-02; its commencement is not known.

# Inputs that several rules or versions share. The others stand with their rule.
inputs:
  # Admission and issuers
  ccp_margined: {title: Eurex Clearing margins the firm in this security, type: boolean}
  published: {title: Day on which the revocation was published, type: date}
  cash_exit: {title: Holders get a reviewable cash offer or an assured buy-back, type: boolean}
  period_end: {title: Last day of the reporting or subscription period, type: date}

  # Orders
  side: {title: Side of the order, one_of: [buy, sell]}
  phase:
    title: Phase of the main order book
    note: Market clearing is the market compensation phase that may end an auction (§67(4)).
    one_of: [continuous, mini_pre_auction, auction, mini_auction, volatility_interruption,
             liquidity_interruption, market_clearing]
    default: continuous
  fok_or_ioc: {title: The order is also fill-or-kill or immediate-or-cancel, type: boolean, default: false}
  specialist_model: {title: The security trades in the Specialist Model, type: boolean, default: false}
  instrument: {title: Kind of security, one_of: [share, share_certificate, etf, etp, other]}
  action:
    title: Corporate action
    one_of: [german_dividend, foreign_dividend, etf_dividend, rights_issue, split, isin_change]
  last_cum_day: {title: Last trading day with the claim or under the old ISIN, type: date}
  role:
    title: Role of the participant
    one_of: [designated_sponsor, specialist, quote_provider, block_agent, other]

  # Prices
  best_bid: {title: Best visible bid, unit: currency units, above: 0}
  best_ask: {title: Best visible ask, unit: currency units, above: 0}
  low: {title: Lowest price within both the dynamic and static range, unit: currency units, from: 0}
  high: {title: Highest price within both ranges, unit: currency units, above: 0}
  range: {title: Price range, one_of: [dynamic, static]}
  market_orders: {title: Market orders wait on the other side, type: boolean}
  limit: {title: Limit of the incoming order, unit: currency units, above: 0, default: none}
  best_limit: {title: Best limit on the other side, unit: currency units, above: 0, default: none}
  would_interrupt:
    title: In the book, the order would start a volatility interruption
    type: boolean
    default: false

  # Best Service
  fills:
    title: What the order book would give the whole order
    note: Leave out hidden orders that beat the best visible limit; other hidden orders count.
    type: list
    fields:
      price: {title: Price, unit: currency units, above: 0}
      quantity: {title: Quantity, unit: units, whole: true, above: 0}
  improvement: {title: Price improvement that the provider entered, unit: currency units, above: 0}
  max_quantity:
    title: Least of the provider's cap per order, its unused total and the Board's cap
    unit: units
    whole: true
    from: 0
  hidden_limit:
    title: Best hidden limit on the other side, if it beats the best visible one
    unit: currency units
    above: 0
    default: none

  # Midpoint matching
  assigned_block_agent: {title: The viewer is a Block Agent for the security, type: boolean}
  opt_out: {title: The order carries the opt-out restriction, type: boolean, default: false}

# What a reader sees for a word; any other is shown with spaces for its underscores.
choice_titles:
  block_agent_eligible:
    chinese_walls: separate confidential areas
    eea_waiver_mtf: MTF in the EEA with a waiver
  reporting_language_ok: {english: English version, german: German version}
  order_iceberg_valid: {total: whole quantity, peak: visible quantity, ratio: visible share}
  ground:
    takeover_1: Stock Exchange Act §39(2) no. 1
    takeover_2a: Stock Exchange Act §39(2) no. 2(a)
    takeover_2b: Stock Exchange Act §39(2) no. 2(b)
    domestic_listing: listed on another German exchange
    foreign_listing_only: listed only abroad
    no_listing: listed nowhere else
  role:
    designated_sponsor: Designated Sponsor
    specialist: Specialist
    quote_provider: Quote Provider
    block_agent: Block Agent
  subscription_rights_window: {limit_orders_deleted: day on which limit orders are deleted}
  request: {enter: to enter an order, change: to change an order, delete: to delete an order}
  order_to_trade_limits: {provider_floor: floor for liquidity providers}
  best_service_price:
    type_excluded: Best Service is closed to the order
    route: place of execution
    provider: the Best Service provider
    order_book: the order book
  freeze: {none: no freeze, agent_order: the Block Agent's order}
  phase: {continuous: continuous trading, mini_pre_auction: pre-auction phase of a mini auction}
  model:
    continuous: continuous trading
    midpoint: midpoint matching
    other: any but the continuous auction
  source: {continuous: continuous trading, midpoint: midpoint matching, best_service: Best Service}
  instrument: {share_certificate: certificate that represents shares, etf: ETF, etp: ETP}
  action:
    german_dividend: dividend of a German share
    foreign_dividend: dividend of a foreign share
    etf_dividend: distribution of an ETF
    isin_change: change of ISIN
  order_type:
    market_to_limit: market-to-limit
    stop_market: stop-market
    stop_limit: stop-limit
    one_cancels_other: one-cancels-other
    on_event: order-on-event
  condition:
    fill_or_kill: fill-or-kill
    immediate_or_cancel: immediate-or-cancel
    self_match_prevention: self-match prevention
    book_or_cancel: book-or-cancel
    top_of_book: top-of-the-book
    top_plus: TOP+
    main_phase_auctions_only: auctions in the main trading phase only
    main_phase_only: main trading phase only
    opt_out: opt-out
  validity:
    good_for_day: good-for-day
    good_till_cancelled: good-till-cancelled
    good_till_date: good-till-date
  segment:
    xetra_dax: DAX shares on Xetra
    xetra_mdax_sdax_tecdax: MDAX, SDAX and TecDAX shares on Xetra
    xetra_other_german: other German shares on Xetra
    xetra_european: European shares on Xetra
    xetra_us_other: US and other shares on Xetra
    xetra_etf_etp: ETFs and ETPs on Xetra
    xetra_bonds: bonds on Xetra
    frankfurt_bonds: bonds in Frankfurt
    frankfurt_shares: shares in Frankfurt
    frankfurt_structured: structured products in Frankfurt
