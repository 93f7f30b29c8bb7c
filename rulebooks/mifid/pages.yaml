# What the site says in its own words. No answer reads this file, and it holds no figure of a rule:
# [words](rule) links to the rule, and in a summary or a step it also shows the figure of the day.

topics:
  Market making:
    introduction: >-
      A firm that quotes on both sides by algorithm, for enough of the day and on enough days of a
      month, must sign an agreement with the venue, and is then held to a presence on every trading
      day. These are the Union's minimums; a venue may ask for more, [as Xetra
      does](xetra:market_maker). Each price must also lie on [the tick](tick_size).
    rules:
      [agreement_required, strategy_day, daily_presence_met, valid_market_maker_quote,
       competitive_prices, comparable_size, continuous_rate, min_daily_presence, strategy_presence,
       strategy_days_share, max_size_divergence, agreement_content, quote_flagging,
       market_making_records, market_making_controls, venue_agreements, agreement_monitoring]
  Exceptional circumstances:
    introduction: >-
      In these, a market maker is released from [its daily presence](daily_presence_met). The list
      of grounds is closed, and a merely stressed market is not on it.
    rules: [exceptional_circumstances, exception_ground]
  Market making schemes:
    introduction: >-
      A venue with a continuous order book in liquid shares, ETFs or certain equity derivatives
      needs a scheme of incentives, which must cover stressed markets. These rules say where it
      needs one, and how it keeps that fair.
  Tick sizes:
    introduction: >-
      The smallest step between two prices of a share, a depositary receipt or an ETF of shares that
      are under the regime. Find the instrument's [liquidity band](liquidity_band), then read the
      tick for the price off the table.
    rules: [tick_size, liquidity_band, price_on_tick, quote_on_tick, venue_tick_allowed]
  Setting the liquidity band:
    introduction: >-
      A share's [band](liquidity_band) follows from how often it trades. The competent authority
      publishes that figure each year, and estimates it for a new share. This page says what is
      counted, and from which day a new band applies.
    rules: [band_start, annual_band_day, average_daily_transactions]
  Order-to-trade ratio:
    introduction: >-
      A venue holds each member's orders against its trades, by number and by volume. The Union
      fixes how they are counted; the maximums are the venue's own.
    rules: [order_to_trade_exceeded, number_ratio, volume_ratio, counted_orders]
  Large orders:
    introduction: >-
      An order that is large in scale can be exempt from being shown before it trades. For a share,
      the threshold rises with its average daily turnover.
    rules:
      [large_in_scale, large_in_scale_threshold, etf_large_in_scale_threshold,
       waiver_after_partial_execution]

roles:
  market_maker: >-
    Each price must lie on [the tick](tick_size). A venue may ask for more, [as Xetra
    does](xetra:market_maker).

summaries:
  counted_orders: >-
    The first table is for entering an order. Modifications and deletions are among the exceptions
    below it.
  comparable_size: >-
    The sizes may differ by no more than [the allowed share](max_size_divergence) of the larger.
  competitive_prices: The spread must be within the venue's maximum.
  max_spread_needs_no_base: >-
    A maximum in euros needs none, and one in per cent does. This only decides whether the test of
    [competitive prices](competitive_prices) rests on a reading.
  valid_market_maker_quote:
    - >-
      A quote is valid if all of these hold:
    - >-
      It is firm: it can be matched under the venue's rules.
    - It has a bid, a higher ask, and a size on each side.
    - Its [prices are competitive](competitive_prices).
    - Its [sizes are comparable](comparable_size).
  strategy_day: >-
    A day counts if the firm dealt on its own account, and its [presence in continuous
    trading](continuous_rate) reached [the threshold](strategy_presence).
  agreement_required: >-
    A firm that trades by algorithm must sign an agreement if it [pursued a market making
    strategy](strategy_day) on at least [the set share](strategy_days_share) of a month's trading
    days.
  daily_presence_met: >-
    The day is met if [the presence in continuous trading](continuous_rate) reaches [the
    minimum](min_daily_presence), or if [the circumstances are
    exceptional](exceptional_circumstances).
  exceptional_circumstances:
    - >-
      Circumstances are exceptional only on [one of these grounds](exception_ground):
    - >-
      Extreme volatility, if a volatility mechanism was triggered in more than [the set
      share](extreme_volatility_share) of the segment (Art. 3(a)).
    - War, industrial action, civil unrest or cyber sabotage (Art. 3(b)).
    - >-
      Evidence of serious delays in the venue's system, of several erroneous orders or trades, or of
      too little capacity, if fair and orderly trading is compromised (Art. 3(c)).
    - >-
      Technical trouble, trouble with capital, margins or clearing, or a ban on short selling that
      prevents a hedge, if the firm then cannot manage its risks prudently (Art. 3(d)).
    - >-
      A suspension of pre-trade transparency under Art. 9(4) of Regulation (EU) No 600/2014, for a
      non-equity instrument (Art. 3(e)).
  venue_must_announce: >-
    It must announce [exceptional circumstances](exceptional_circumstances) on every ground but that
    of Art. 3(d), which concerns a single firm.
  may_outlast_close: >-
    It may on the grounds of Art. 3(b), (c) and (e): war and the like, disorderly trading, and a
    suspension of transparency. Any other declaration ends by the close.
  scheme_required: >-
    A scheme is required for an equity, an ETF, an equity derivative or an index derivative that has
    a liquid market and trades in a continuous order book. For an equity derivative, the market of
    its underlying counts.
  venue_tick_allowed: >-
    The venue's tick may be no smaller than [the table's tick](tick_size). For an instrument outside
    the regime, any tick is allowed.
  price_on_tick: >-
    The price must be a whole multiple of the venue's own tick, or, if that is not given, of [the
    table's tick](tick_size). With neither, any price passes.
  quote_on_tick: The bid and the ask must each [lie on a tick](price_on_tick).
  annual_band_calculated: >-
    The instrument must have first traded before [the cut-off](late_listing_day) of that year.
  annual_turnover_calculated: >-
    The instrument must have first traded before [the cut-off](turnover_late_listing_day) of that
    year.
  band_start: >-
    An annual figure applies from the first [day of the annual change](annual_band_day) after its
    publication, so one that is published on or after that day waits for the next year. An estimate,
    or a figure of the first weeks, applies from its publication.
  adjustment_allowed: >-
    The authority may adjust the figure of a share whose venue with the highest turnover is outside
    the Union. An annual figure must also reach [the daily minimum](adjustment_min_transactions).
  volume_ratio: >-
    Divide the volume of the orders by the volume executed, and subtract one. For a session in which
    nothing was traded, the text gives no ratio.
  number_ratio: >-
    Divide [the number of orders](counted_orders) by the number that were executed wholly or in
    part, and subtract one. For a session without a transaction, the text gives no ratio.
  order_to_trade_exceeded: >-
    A member exceeds the maximum if its [ratio by number](number_ratio) or its [ratio by
    volume](volume_ratio) is above the venue's maximum for that ratio.
  large_in_scale: >-
    An order is large in scale if its value, at entry or at its last amendment, reaches [the
    threshold](large_in_scale_threshold).

# The German terms are those of the German text of RTS 11, of the Securities Trading Act (WpHG)
# §72(1), and of the German text of Xetra Circular 049/25.
aliases:
  tick_size: [minimum price increment, Tick-Größe, kleinstmögliche Preisänderung]
  liquidity_band: [Liquiditätsband]
  average_daily_transactions: [ADNT, durchschnittliche tägliche Anzahl der Geschäfte]
  order_to_trade_exceeded: [OTR, Order-Transaktions-Verhältnis]
  exceptional_circumstances: [außergewöhnliche Umstände]
  stressed_market_parameters: [angespannte Marktbedingungen]
  large_in_scale_threshold: [LIS threshold, block size]
  average_daily_turnover: [ADT]
  daily_presence_met: [quoting obligation, quoting time]

terms:
  competent authority: The national supervisor that is in charge of an instrument or a venue.
  depositary receipt: A security that stands for shares of a foreign issuer.
  EEA: >-
    European Economic Area: the Union with Iceland, Liechtenstein and Norway.
  ESMA: The European Securities and Markets Authority.
  ETF: Exchange-traded fund.
  ISIN: The international number that identifies a security.
  MiFID II: Directive 2014/65/EU, the Union's main law on securities markets.
  most relevant market: The venue that counts as the most liquid for an instrument.
  RTS: >-
    Regulatory technical standard: a regulation of the Commission that fills in MiFID II or its
    companion regulation.
  stressed market: >-
    A phase of sharp short-term moves in price and volume, [as the venue defines
    it](stressed_market_parameters).
  third country: A country outside the Union.
  venue: A regulated market, or another trading facility under MiFID II.

opposites:
  The firm trades by algorithm: The firm does not trade by algorithm
