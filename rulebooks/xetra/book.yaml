title: Xetra Designated Sponsors and Market Makers
note: >-
  Quoting, participation, fee reimbursement and rating on Xetra. The guide and the report
  description were read whole; of each circular, only the opening part, without attachments, and
  the list of circulars may be incomplete. The figures before 2020-02-04 are largely inferred.
  The exchange's stress parameters and the rate of the stress scheme are not published.
verified_through: 2025-12-01
calendar: XETR
timezone: Europe/Berlin
pages: pages.yaml

roles:
  market_maker: {title: Market Maker}
  sponsor: {title: Designated Sponsor, includes: market_maker}  # Guide §2

measuring:
  timetable:
    - {phase: opening_auction, from: opening_call_start, to: continuous_trading_start}
    - {phase: continuous, from: continuous_trading_start, to: closing_call_start}
    - {phase: intraday_auction, from: intraday_call_start, to: intraday_call_end}
    - {phase: closing_auction, from: closing_call_start, to: closing_call_end}
  stressed: stressed_market
  excused: excused_time_left_out

sources:
  guide:
    title: Designated Sponsor Guide
    published: 2021-01-08
    note: Deutsche Börse AG. Its pages are dated 1 February 2020; §8 reprints Exchange Rules §§79 to 82.
  reports:
    title: Report description
    note: Deutsche Börse AG's undated description of the Market Maker and Designated Sponsor reports.
  instruments-2019:
    title: T7 instrument file
    published: 2019-11-08
    note: Deutsche Börse AG's list of all instruments tradable on Xetra.
  070/16:
    title: Xetra Circular 070/16
    published: 2016-08-29
    url: https://www.cashmarket.deutsche-boerse.com/cash-en/Stay-Informed/circulars-newsletters/deutsche-boerse-circulars/Change-of-quote-parameters-of-instruments-traded-on-Xetra-190360
  072/19:
    title: Xetra Circular 072/19
    published: 2019-10-07
    url: https://www.deutsche-boerse-cash-market.com/dbcm-de/newsroom/rundschreiben/xetra-rundschreiben/circular-1639814
  080/19:
    title: Xetra Circular 080/19
    published: 2019-11-19
    url: https://www.xetra.com/xetra-de/newsroom/rundschreiben/xetra-rundschreiben/circular-test-1678002
  085/19:
    title: Xetra Circular 085/19
    published: 2019-12-19
    url: https://www.xetra.com/xetra-en/newsroom/circulars/xetra-circulars/circular-test-1722610
  006/20:
    title: Xetra Circular 006/20
    published: 2020-01-28
    url: https://www.xetra.com/xetra-en/newsroom/circulars/xetra-circulars/circular-test-1740978
  024/20:
    title: Xetra Circular 024/20
    published: 2020-03-31
    url: https://www.deutsche-boerse-cash-market.com/dbcm-en/newsroom/circulars/Xetra-circulars-mailings/Performance-measurement-for-Designated-Sponsors-in-equities-ETFs-and-ETPs--1895186
  011/23:
    title: Xetra Circular 011/23
    url: https://www.deutsche-boerse-cash-market.com/dbcm-de/newsroom/rundschreiben/xetra-rundschreiben/Designated-Sponsors-Anpassung-der-Performancemessung-3450658
  049/25:
    title: Xetra Circular 049/25
    published: 2025-10-29
    url: https://www.deutsche-boerse-cash-market.com/dbcm-en/newsroom/circulars-newsletters/Xetra-circulars-mailings/Designated-Sponsors-Amendment-of-performance-measurement-and-performance-rating-4749424
  052/25:
    title: Xetra Circular 052/25
    published: 2025-11-12
    url: https://www.cashmarket.deutsche-boerse.com/cash-en/Stay-Informed/circulars-newsletters/deutsche-boerse-circulars/Introduction-of-the-Extended-Xetra-Retail-Service-early-and-late-trading-Planned-changes-to-the-trading-process-valid-from-1-December-2025-4793480
  auction-plan:
    title: Xetra auction plan
    url: https://xetra.com/xetra-de/handel/handelsmodelle/auktionsplan
    note: An undated page of Deutsche Börse AG. The timetable that it links to was not available.

inputs:
  # The instrument
  product: {title: Kind of product, one_of: [equity, etf, etp], default: equity}
  segment:
    title: Market segment
    one_of: [prime_standard, general_standard, scale, basic_board, quotation_board]
  domestic: {title: The issuer is German, type: boolean}
  reference_market_is_xetra: {title: Xetra is the reference market, type: boolean}
  sponsored: {title: The instrument has a Designated Sponsor, type: boolean}
  new_issue: {title: The equity is new to continuous trading and not yet measured, type: boolean, default: false}
  reference_price:
    title: Reference price
    note: A week's last price, which applies from the next Tuesday on.
    unit: EUR
    above: 0

  # Its liquidity
  xlm_25k:
    title: XLM for the category (4-month mean)
    note: The XLM is measured without the quotes of Designated Sponsors.
    unit: bp
    from: 0
  xlm_10k:
    title: XLM for the class (3-month mean)
    note: The XLM is measured without the quotes of Designated Sponsors.
    unit: bp
    from: 0
  xlm_3_months:
    title: XLM of a foreign equity (3-month mean)
    note: The XLM is measured without the quotes of Designated Sponsors.
    unit: bp
    from: 0
  xlm_25k_missing: {title: Share of measuring times without a category XLM, unit: "%", from: 0, up_to: 100, default: 0}
  xlm_10k_missing: {title: Share of measuring times without a class XLM, unit: "%", from: 0, up_to: 100, default: 0}
  average_turnover: {title: Smoothed daily turnover (4-month mean), unit: EUR, from: 0}
  turnover_3_months: {title: Daily turnover of a foreign equity (3-month mean), unit: EUR, from: 0}

  # A quote. An ETP in another currency has a percentage limit: give its prices as bare numbers.
  bid: {title: Bid limit, unit: EUR, above: 0, empty_fails: two_sided}
  ask: {title: Ask limit, unit: EUR, above: 0, empty_fails: two_sided}
  bid_size: {title: Bid size, unit: shares, whole: true, from: 0, empty_fails: two_sided}
  ask_size: {title: Ask size, unit: shares, whole: true, from: 0, empty_fails: two_sided}
  stressed_market: {title: The market is stressed, type: boolean, default: false}
  account: {title: Account, one_of: [M, A, P, other], default: M}
  liquidity_provision_flag: {title: The liquidity provision flag is set, type: boolean, default: true}

  # An auction
  trading_day: {title: Trading day, type: date}
  entry_delay:
    title: Time from the start of the call to the unbroken quote
    note: Count up to the quote that then stood without a break. An earlier one that was deleted does not count.
    unit: s
    from: 0
  held_to_price_determination:
    title: A valid quote stood unbroken from its entry to price determination
    note: It may be changed, as long as it stays valid. A deleted quote does not count.
    type: boolean

  # A month. For the three nullable rates, none means that there was no such auction.
  continuous_rate: {title: Participation in continuous trading, unit: "%", from: 0, up_to: 100}
  auction_rate: {title: Participation in scheduled auctions, unit: "%", from: 0, up_to: 100, nullable: true}
  opening_auction_rate: {title: Participation in opening auctions, unit: "%", from: 0, up_to: 100, nullable: true}
  volatility_rate: {title: Participation in volatility interruptions, unit: "%", from: 0, up_to: 100, nullable: true}
  stressed_rate: {title: Participation in stressed markets, unit: "%", from: 0}
  passive_share: {title: Share of the market's passive volume, unit: "%", from: 0, up_to: 100}
  quoting_time: {title: Time with a valid quote, unit: s, from: 0}
  effective_trading_time: {title: Time in continuous trading, unit: s, above: 0}
  spread_ratio: {title: Time-weighted spread over the maximum, unit: "%", from: 0}
  traded_shares: {title: Number of shares traded on the M account, unit: shares, whole: true, from: 0}
  supported_whole_period: {title: The instrument was supported for the whole period, type: boolean, default: true}
  enlight: {title: The sponsor is registered for Xetra EnLight, type: boolean, default: false}
  rating_ordered: {title: A rating of category A equities is ordered, type: boolean, default: false}
  category_a_equities: {title: Number of category A equities supported, type: number, whole: true, from: 0}
  cancelled_on: {title: Day on which the order for a rating was cancelled, type: date}

  # A quarter
  compliant_share: {title: Share of equities that met the requirements, unit: "%", from: 0, up_to: 100}
  mean_aqtb: {title: Mean AQTB of the rated equities, unit: "%", from: 0}
  mean_atwsbs: {title: Mean ATWSBS of the rated equities, unit: "%", from: 0}
  enlight_share: {title: Share of equities registered for Xetra EnLight all quarter, unit: "%", from: 0, up_to: 100, default: 0}
  plus_share: {title: Share of equities that earned the "+", unit: "%", from: 0, up_to: 100, default: 0}

  # A mandate
  applied_at: {title: Time of the application, type: datetime}
  notice_date: {title: Day on which notice was given, type: date}
  terminated_on: {title: Day on which the mandate ended, type: date}
  terminated_by: {title: Party that ended the mandate, one_of: [sponsor, exchange]}
  record_date: {title: Day of the trade or quote, type: date}

  # Rules that the caller may supply instead of having them derived
  liquidity_category: {title: Liquidity category, one_of: [A, B]}
  liquidity_class: {title: Liquidity class, one_of: [1, 2, 3, 4]}
  max_spread: {title: Published maximum spread, unit: ["%", EUR], above: 0}
  min_quote_size: {title: Published minimum quote size, unit: shares, whole: true, above: 0}
  sponsor_requirements_met: {title: The month's requirements were met, type: boolean}
  bonus_time: {title: Rating bonus, unit: s, from: 0}
  aqtb: {title: Average quoting time with bonus (AQTB), unit: "%", from: 0}
  atwsbs: {title: Average time-weighted spread with bonus (ATWSBS), unit: "%", from: 0, default: none}
  min_stressed_rate: {title: Minimum rate as printed in RPTMS100, unit: "%", from: 0, up_to: 100}

# What a reader sees for a word; any other is shown with spaces for its underscores.
choice_titles:
  valid_sponsor_quote:
    {comparable_size: difference between the sizes, flag: liquidity provision flag}
  valid_market_maker_quote:
    {comparable_size: difference between the sizes, flag: liquidity provision flag}
  valid_auction_participation: {held: quote held to the end, entry: time of entry}
  sponsor_requirements_met: {continuous: continuous trading}
  fee_reimbursed: {continuous: continuous trading}
  market_maker_requirements_met: {continuous: continuous trading}
  product: {etf: ETF, etp: ETP}
  segment:
    prime_standard: Prime Standard
    general_standard: General Standard
    scale: Scale
    basic_board: Basic Board
    quotation_board: Quotation Board
  account: {M: market maker (M), A: agent (A), P: proprietary (P)}
