# What the site says in its own words. No answer reads this file, and it holds no figure of a rule:
# [words](rule) links to the rule, and in a summary or a step it also shows the figure of the day.

topics:
  Quote parameters:
    introduction: >-
      How wide and how small a Designated Sponsor's quote in an equity may be. Both limits follow
      from the equity's [liquidity class](liquidity_class) and its reference price. For an ETF or
      ETP the exchange sets them one by one.
    rules: [max_spread, min_quote_size, min_quote_volume, quote_size_cap, quote_parameters_weekday]
  Valid quotes:
    introduction: >-
      Only the time with a valid quote counts towards a sponsor's participation. This page has the
      test that a single quote must pass. Its prices must also lie on [the tick](mifid:tick_size).
    rules:
      [valid_sponsor_quote, sponsor_spread_limit, sponsor_stress_factor, max_size_divergence,
       quote_counts]
  Auctions:
    introduction: >-
      An auction is not measured by time. A sponsor either took part in it or did not, and [the
      month's test](sponsor_requirements_met) counts the share in which it did.
    rules: [valid_auction_participation, max_entry_delay, entry_delay_limited]
  Participation:
    introduction: >-
      Each month, in each instrument, a sponsor must have quoted validly for enough of the time and
      in enough of the auctions. The first rule is the whole test; the minimums follow it.
    rules:
      [sponsor_requirements_met, min_continuous_rate, min_auction_rate, min_volatility_rate,
       min_opening_auction_rate, requirements_waived]
  Fee reimbursement:
    introduction: >-
      A sponsor can have the fees for a month's passive trades in an instrument paid back. This test
      has its own figures, so meeting [the minimum requirements](sponsor_requirements_met) is not
      always enough.
    rules: [fee_reimbursed, min_passive_share]
  Rating:
    introduction: >-
      A sponsor that meets the month's requirements in [a rated equity](rated) gets two letters, the
      first for its quoting time and the second for its spread. Trading earns a bonus that improves
      both. A quarterly rating covers all its rated equities.
    rules:
      [single_rating, quarterly_rating, quoting_time_grade, spread_grade, aqtb, atwsbs, bonus_time,
       bonus_per_quote_size, rated, single_quoting_time_grade, min_compliant_share,
       monthly_rating_fee, rating_fee_per_equity, rating_cancelled_from, enlight_mark_in_use,
       min_enlight_share, plus_mark_in_use, plus_earned, min_plus_share]
  Market Makers:
    introduction: >-
      A Market Maker keeps to the instrument's [maximum spread](max_spread), but has no minimum
      size, and is measured in continuous trading only. Every Designated Sponsor is a Market Maker
      too. The EU sets [minimums of its own](mifid:market_maker), and [the tick](mifid:tick_size)
      on which each price must lie.
    rules:
      [valid_market_maker_quote, market_maker_requirements_met, market_maker_spread_limit,
       market_maker_stress_factor, min_market_maker_rate, stress_scheme_met]
  Liquidity:
    introduction: >-
      The exchange sorts each equity twice. Its category decides, with one exception for foreign
      equities, whether it needs a sponsor to trade continuously, and its class picks the sponsor's
      [spread](max_spread) and [size](min_quote_size).
    rules: [liquidity_class, liquidity_category, sponsor_required, trading_model]
  Timetable:
    introduction: >-
      When the phases of a trading day begin, in Frankfurt time. These are nominal times: the
      exchange's own table by segment was not available, so most are readings.
  Assignment and deadlines:
    introduction: >-
      When a sponsor's mandate in a security starts and ends, when it can be taken up again, and how
      long records are kept.
    rules:
      [assignment_start, application_deadline, termination_date, termination_notice,
       earliest_recommissioning, recommissioning_wait, records_kept_until]
  Duties:
    introduction: >-
      What the guide, and the Exchange Rules that it reprints, ask beyond the figures: first the
      daily work of a sponsor and of a Market Maker, then admission and supervision.
    rules:
      [sponsor_quoting, sponsor_flagging, quote_entry_periods, quoting_excused,
       market_maker_quoting, market_maker_flagging, exceptional_circumstances_notice,
       market_maker_availability, market_maker_records, market_maker_controls]

roles:
  market_maker: >-
    The EU sets [minimums of its own](mifid:market_maker), and [the tick](mifid:tick_size) on which
    each price must lie.

summaries:
  max_spread: >-
    The widest spread at which a quote in an equity is valid, by its reference price and its
    [liquidity class](liquidity_class). The first row that fits counts.
  min_quote_size:
    "2019-11-01": >-
      For an equity, divide [the minimum quote volume](min_quote_volume) by the reference price, and
      round up to [a whole step](quote_size_step). The size never exceeds [the cap](quote_size_cap).
      It is unknown if one step is worth more than [a multiple](high_price_factor) of that volume,
      and for an ETF or ETP, whose size the exchange sets.
    "2020-02-04": >-
      For an equity, divide [the minimum quote volume](min_quote_volume) by the reference price, and
      round up to a whole share. The size never exceeds [the cap](quote_size_cap). For an ETF or ETP
      the exchange sets the size.
  valid_sponsor_quote:
    - >-
      A quote is valid if all of these hold:
    - It has a bid, a higher ask, and a size on each side.
    - >-
      Its spread is within [the sponsor's limit](sponsor_spread_limit). A percentage is taken of the
      bid.
    - Each side has at least [the minimum size](min_quote_size).
    - The two sizes differ by no more than [the allowed share](max_size_divergence) of the larger.
    - It is on the M account, and carries the liquidity provision flag.
  sponsor_spread_limit: >-
    Ordinarily it is [the maximum spread](max_spread). In a stressed market, that is multiplied by
    [the stress factor](sponsor_stress_factor).
  market_maker_spread_limit: >-
    Ordinarily it is [the maximum spread](max_spread). In a stressed market, that is multiplied by
    [the stress factor](market_maker_stress_factor).
  valid_market_maker_quote:
    - >-
      A quote is valid if all of these hold:
    - It has a bid, a higher ask, and a size on each side.
    - >-
      Its spread is within [the Market Maker's limit](market_maker_spread_limit). A percentage is
      taken of the bid.
    - The two sizes differ by no more than [the allowed share](max_size_divergence) of the larger.
    - It is on the M account, and carries the liquidity provision flag.
  market_maker_requirements_met: >-
    They are met in an instrument if the month's participation in continuous trading reaches [the
    minimum](min_market_maker_rate).
  valid_auction_participation: >-
    A sponsor has taken part if a valid quote stood unbroken from its entry until the price was
    determined; a deleted one does not count. Where [the limit on entry
    applies](entry_delay_limited), that quote must have come within [the time
    allowed](max_entry_delay) from the start of the call.
  entry_delay_limited: >-
    It applies to German equities, and to foreign equities in the Prime Standard. It does not apply
    to other foreign equities, or to ETFs and ETPs.
  sponsor_requirements_met:
    "2019-11-01":
      - >-
        In each instrument, the month's participation must reach these minimums. A kind of auction
        that did not occur [counts as met](met_without_auction), and so does [a waived
        month](requirements_waived).
      - >-
        [Continuous trading](min_continuous_rate)
      - >-
        [Scheduled auctions](min_auction_rate)
      - >-
        [Opening auctions](min_opening_auction_rate)
      - >-
        [Volatility interruptions](min_volatility_rate)
    "2023-04-01":
      - >-
        In each instrument, the month's participation must reach these minimums. A kind of auction
        that did not occur [counts as met](met_without_auction), and so does [a waived
        month](requirements_waived).
      - >-
        [Continuous trading](min_continuous_rate)
      - >-
        [Scheduled auctions](min_auction_rate)
      - >-
        [Volatility interruptions](min_volatility_rate)
  fee_reimbursed:
    - >-
      In each instrument, the month's participation and volume must reach these minimums. A kind of
      auction that did not occur [counts as met](met_without_auction), and no minimum is tested [in
      a waived month](reimbursement_waived).
    - "[Continuous trading](reimbursement_continuous_rate)"
    - "[Scheduled auctions](reimbursement_auction_rate)"
    - "[Opening auctions](reimbursement_opening_auction_rate)"
    - "[Volatility interruptions](reimbursement_volatility_rate)"
    - "[Share of the market's passive volume](min_passive_share), where there is a minimum"
  single_rating:
    - >-
      The rating is [a letter for the quoting time](single_quoting_time_grade) and [a letter for the
      spread](spread_grade), such as AB. It begins with A, unless the month is waived.
    - >-
      There is none unless [the equity is rated](rated), [the month's requirements are
      met](sponsor_requirements_met) and there is a spread to grade.
    - >-
      A "+", [if in use](plus_mark_in_use), can be [earned](plus_earned). An "e", [if in
      use](enlight_mark_in_use), shows registration for Xetra EnLight.
  quarterly_rating:
    - >-
      Two letters: the rated equities' mean [AQTB](aqtb) is [graded for quoting
      time](quoting_time_grade), and their mean [ATWSBS](atwsbs) [for spread](spread_grade).
    - There is none unless [enough of the equities](min_compliant_share) met the requirements.
    - >-
      A "+", [if in use](plus_mark_in_use), follows when [enough equities](min_plus_share) earned
      one. An "e", [if in use](enlight_mark_in_use), follows when [enough](min_enlight_share) are
      registered for Xetra EnLight for the whole quarter.
  rated: >-
    Only equities are rated, and only if they were supported for the whole period. [A foreign equity
    in the Quotation Board](foreign_quotation_board) is not rated. One of liquidity class 4 is rated
    only if the sponsor has ordered a rating of category A equities.
  aqtb: >-
    Add [the bonus](bonus_time) to the time with a valid quote, and divide by the time in continuous
    trading.
  atwsbs: >-
    Take the time-weighted spread as a share of the maximum spread. Multiply it by the time with a
    valid quote, and divide by the sum of that time and [the bonus](bonus_time). With neither
    quoting time nor bonus there is no figure.
  bonus_time: >-
    Each [minimum quote size](min_quote_size) that is traded on the M account earns [a fixed
    time](bonus_per_quote_size). A part of that size earns its part of the time.
  single_quoting_time_grade: >-
    A monthly rating begins with A, whatever the quoting time. Only [in a month that is
    waived](requirements_waived) does [the table of grades](quoting_time_grade) decide.
  plus_earned: >-
    The month earns it [while the mark is in use](plus_mark_in_use), if the equity has [a minimum
    share of passive volume](min_passive_share) and the sponsor reaches that.
  last_exchange_day_of_year: It is an exchange day, and the next one falls in a later year.
  liquidity_category: >-
    It is A with an XLM (without sponsors' quotes) up to [the ceiling](category_a_max_xlm) and a
    smoothed daily turnover from [the floor](category_a_min_turnover). Any other equity is B, as is
    one that is new and not yet measured, or lacks an XLM [this often](illiquid_missing_share) or
    more.
  sponsor_required: >-
    Only an equity of [category](liquidity_category) B, an ETF or an ETP needs one. [A foreign
    equity in the Quotation Board](foreign_quotation_board) whose reference market is not Xetra is
    exempt with an XLM up to [the ceiling](foreign_max_xlm) or a daily turnover from [the
    floor](foreign_min_turnover).
  trading_model: >-
    An instrument trades continuously if it has a sponsor, or [needs none](sponsor_required).
    Failing that, an equity whose reference market is Xetra trades only in the continuous auction of
    Frankfurt's specialist model. Of any other instrument, the guide says only that it does not
    trade continuously.
  assignment_start: >-
    An application that arrives on an exchange day by [the deadline](application_deadline) lets the
    mandate start on the next exchange day. Any other is read as starting it one exchange day later
    than that.
  earliest_recommissioning: >-
    It is the exchange day after [the wait](recommissioning_wait), which runs from the end of the
    mandate and depends on who ended it.

# The German terms are those of Deutsche Börse's German pages on Designated Sponsors, and of the
# German texts of Circulars 085/19 and 049/25.
aliases:
  max_spread: [widest spread, maximaler Spread]
  min_quote_size: [minimum quotation size, Mindestquotierungsmenge]
  min_quote_volume: [Mindestquotierungsvolumen]
  sponsor_stress_factor: [stressed market conditions, angespannte Marktbedingungen]
  sponsor_requirements_met: [performance measurement, Mindestanforderungen, Performancemessung]
  min_continuous_rate: [minimum quoting time, presence, Mindestquotierungsdauer]
  fee_reimbursed: [fee rebate, refund of transaction fees]
  single_rating: [single rating, monatliches Rating]
  aqtb: [durchschnittliche Quotierungsdauer]
  liquidity_class: [Liquiditätsklasse]
  liquidity_category: [Xetra Liquidity Measure, Liquiditätskategorie, Xetra Liquiditätsmaß]
  continuous_trading_start: [trading hours, Handelszeit, fortlaufender Handel]
  exceptional_circumstances_notice: [außergewöhnliche Umstände]
  termination_notice: [notice period]

terms:
  AQTB: >-
    The share of continuous trading in which a sponsor had a valid quote, [with a bonus for its
    turnover](aqtb). Higher is better.
  ATWSBS: >-
    A sponsor's time-weighted spread as a share of the maximum, [lowered by a bonus for its
    turnover](atwsbs). Lower is better.
  bp: >-
    Basis point: a hundredth of one per cent.
  Designated Sponsor: >-
    A member that has contracted with Deutsche Börse to quote in an instrument, in continuous
    trading and in auctions.
  ETF: Exchange-traded fund.
  ETP: Exchange-traded product, which is an exchange-traded commodity (ETC) or note (ETN).
  liquidity provision flag: >-
    The mark on a quote or order which says that it belongs to a market making strategy.
  M account: >-
    The account for a member's trading as Designated Sponsor or Market Maker, as against its agent
    and proprietary accounts.
  Management Board: The management of the Frankfurt Stock Exchange.
  Market Maker: >-
    A member that is admitted to pursue a market making strategy in a security, as EU law requires.
  passive: Said of a trade in which one's own quote or order was resting in the book.
  Prime Standard: The part of the regulated market with the highest duties of disclosure.
  Quotation Board: >-
    The part of Frankfurt's open market for securities that are listed on another exchange.
  reference price: >-
    The last price of the week before, from which the exchange sets a week's spread and size.
  RPTMS100: One of the exchange's reports to a member on its performance in stressed markets.
  stressed market: >-
    A phase of sharp moves in price and volume, which the exchange declares for an instrument.
  T7: The trading system on which Xetra runs.
  volatility interruption: >-
    An unscheduled auction, which starts when the next price would leave a set range.
  Xetra EnLight: Xetra's service for requesting quotes, on the exchange but outside the order book.
  XLM: >-
    Xetra Liquidity Measure: what it costs to buy and sell an order of a set value at once, in basis
    points. The quotes of Designated Sponsors are left out. The lower it is, the more liquid the
    equity.

opposites:
  A Designated Sponsor meets the month's minimum requirements: >-
    The Designated Sponsor misses the month's minimum requirements
  A rating of category A equities is ordered: No rating of category A equities is ordered
  The instrument was supported for the whole period: >-
    The instrument was not supported for the whole period
  The issuer is German: The issuer is not German
  The market is stressed: The market is not stressed
  Xetra is the reference market: Xetra is not the reference market
  The instrument is a foreign equity in the Quotation Board: >-
    The instrument is not a foreign equity in the Quotation Board
  Continuous trading needs a Designated Sponsor: Continuous trading needs no Designated Sponsor
