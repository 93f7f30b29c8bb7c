title: Stuttgart Stock Exchange, Implementation Rules
verified_through: unknown
timezone: Europe/Berlin
pages: pages.yaml
note: >-
  All twelve sections of the Implementation Rules, but not the Exchange Rules that they fill in.
  The text is an unofficial translation and bears no date, so the book answers for any day and
  cannot tell whether the text applied on it. The QLP is the liquidity provider of a security,
  QLP A is its running quote, and QLP S is its bid and ask for one auction. The Board is the
  exchange's Board of Management.

roles:
  qlp: {title: Liquidity provider (QLP)}
  participant: {title: Other trading participant}
  exchange: {title: Exchange and its Board}

sources:
  implementation-rules:
    title: Stuttgart Implementation Rules
    note: An undated English translation, for information. Only the German text binds.

inputs:
  available: {title: Quantity to be shared out, unit: units, from: 0}
  lot_size: {title: Smallest tradable lot, unit: units, above: 0}
  trade_time: {title: Time of the trade, type: datetime}
  security_type:
    title: Kind of security
    one_of:
      [derivative, domestic_equity, foreign_equity, participation_certificate, bond, fund_unit, etp]
  reference_admitted:
    title: The Board has admitted a reference market for the fund or ETP
    type: boolean
    default: none
  reference_bid: {title: Reference market's bid, unit: currency units, above: 0, default: none}
  reference_ask: {title: Reference market's ask, unit: currency units, above: 0, default: none}
  price: {title: Price to be determined, unit: currency units, above: 0}
  announcement_day_close: {title: Close of trading on the day of the announcement, type: datetime}
  suspension_time: {title: When trading was suspended, type: datetime, default: none}

# What a reader sees for a word; any other is shown with spaces for its underscores.
choice_titles:
  fund_issue_trade_cancellable: {window: time of the trade}
  fund_redemption_trade_cancellable: {window: time of the trade}
  security_type: {derivative: securitised derivative, etp: ETP}
  market_security_types: {derivative: securitised derivative, etp: ETP}
  model:
    consecutive_euro: consecutive auctions in euro
    single_euro: single auction in euro
    continuous_foreign: continuous auctions in a foreign currency
    single_foreign: single auction in a foreign currency
  event: {trading_start: start of trading, qlp_a_update: update of the QLP A}
  circumstance:
    data_unavailable: data are unavailable
    prices_not_firm: prices are not firm
    government_trading_ban: ban on trading by a government
    short_selling_ban: ban on short selling
  quotation: {percent: in per cent}
