# What the site says in its own words. No answer reads this file, and it holds no figure of a rule:
# [words](rule) links to the rule, and in a summary or a step it also shows the figure of the day.

topics:
  Continuous trading and mini auctions:
    introduction: >-
      In continuous trading, an incoming order executes at once against the best resting orders,
      unless the price would leave the price ranges or a liquidity interruption starts. This page
      has the order in which they are served, the price, and the interruptions.
    rules:
      [continuous_phases, continuous_priority, continuous_price, continuous_price_setter,
       continuous_liquidity_interruption, auction_assessment_price]
  Order entry:
    introduction: >-
      Which types of order the exchange accepts in each trading model, and the sizes that they must
      have.
    rules: [order_entry, order_type_allowed]
  Execution conditions:
    introduction: >-
      An order can carry a condition on how it executes, such as fill-or-kill, or a restriction to
      certain phases. What is open to it depends on its type and on the trading model.
    rules: [order_conditions, order_condition_allowed, order_passive_accepted, order_self_match]
  Stop orders:
    introduction: >-
      A stop order waits until a price reaches its stop. Which price that is depends on the trading
      model.
    rules: [stop_order_triggered]
  Validity and expiry of orders:
    introduction: >-
      How long an order stays in the book, and which corporate actions and other events end it
      sooner.
    rules: [order_last_valid_day]
  Reference prices:
    introduction: >-
      The dynamic and the static price range each lie around a reference price. It is the last price
      of the first of four choices that has one.
    rules: [range_reference_price]
  Midpoint matching:
    introduction: >-
      Beside the open book there can be a hidden one, whose orders meet halfway between the best
      visible bid and ask.
    rules: [midpoint_model, midpoint_price, midpoint_match]
  Volume discovery orders:
    introduction: >-
      Iceberg orders whose hidden part can also trade at the midpoint. They start with an event
      whose day the sources do not give.
  Best Service:
    introduction: >-
      A provider executes its customer's order at a better price than the order book would give. If
      it cannot, the order goes to the book.
    rules: [best_service_price]
  Quote requests:
    introduction: >-
      In structured products, a participant can ask the specialist for a quote, and then send a
      limit order against it.
  Subscription rights:
    introduction: Whether the rights of a capital increase trade on the exchange, and on which days.
  Order-to-trade ratio:
    introduction: >-
      The figures of the annex to §72b, by segment. The section itself is not reprinted in the
      sources, so the book cannot work out the ratio.
  Pre-trade transparency:
    introduction: >-
      What the exchange shows of the order book before a trade in shares, or in certificates that
      represent them.
    rules: [transparency_publication]
  Trading hours:
    introduction: >-
      The frame within which the Board sets the trading time, and when it may go beyond the close.
  Admission to trading:
    introduction: >-
      What a firm must show to become a trading participant, and how it settles and secures its
      trades.
    rules: [admission_eligible, admission_equity]
  Conduct and supervision:
    introduction: >-
      What participants may not do, what they must report, and how the Board supervises Designated
      Sponsors.
    rules: [market_integrity, sponsor_supervision]
  Issuers' reports and notices:
    introduction: >-
      What an issuer in the Prime Standard sends to the Board during the year, by when, and in which
      language.
    rules:
      [reporting_half_year_report, reporting_half_year_deadline, reporting_half_year_period,
       reporting_quarterly_statement, reporting_quarterly_deadline, reporting_quarterly_period]
  Delisting:
    introduction: >-
      When an issuer can have a security's admission revoked, and how long investors then have
      before it takes effect.
    rules: [delisting_conditions, delisting_notice_period, delisting_effective_date]
  Block Agents:
    introduction: >-
      Firms that ran an MTF of their own and could see the [midpoint book](midpoint_model). If the
      Board permitted it, they could freeze that book to enter a customer's order. The 7th Ordinance
      created the role, and the book reads the 13th as ending it.

summaries:
  midpoint_price:
    "2013-06-16": >-
      It is halfway between the best visible bid and ask. If that lies outside the dynamic or the
      static price range, nothing executes.
    "2013-06-17": >-
      It is halfway between the best visible bid and ask. If that lies outside the dynamic or the
      static price range, nothing executes. While a Block Agent has frozen the book, only its own
      order executes, at the midpoint of the time of the freeze.
    "2015-11-30": >-
      It is halfway between the best visible bid and ask. If that lies outside the dynamic or the
      static price range, nothing executes.
  midpoint_order_visible:
    "2013-06-16": Nobody can see it.
    "2013-06-17": >-
      Only a Block Agent for the security can see it. Whether an order could already opt out of that
      is unknown.
    "2015-06-30": >-
      Only a Block Agent for the security can see it, and not if the order has opted out.
    "2015-11-30": Nobody can see it.
  midpoint_opt_out_available: >-
    The opt-out exists for as long as it makes a difference to [who sees the
    order](midpoint_order_visible).
  admission_equity: >-
    Add the paid-in capital and the reserves. Subtract what the owner or the personally liable
    partners have withdrawn or been lent, and the excess of the owner's debts over free assets.
  admission_eligible:
    - >-
      A firm qualifies if all of these hold:
    - Its owner or managers are fit and proper, and one of them is qualified for exchange trading.
    - Orderly settlement is ensured.
    - >-
      [Its equity](admission_equity) reaches [the minimum](admission_min_equity), and no facts cast
      doubt on its economic capacity. An exempt bank or financial services firm need show neither.
    - It meets the technical and legal terms of access.
  reporting_half_year_deadline: >-
    It is the last day of [the time allowed](reporting_half_year_period), which starts on the day
    after the half-year ends.
  reporting_quarterly_deadline: >-
    It is the last day of [the time allowed](reporting_quarterly_period), which starts on the day
    after the quarter ends.
  order_type_allowed:
    "2015-06-30":
      - >-
        In continuous trading and the mini auction, each type that the Rules name may be entered,
        with these exceptions:
      - >-
        A hidden order is only for shares, certificates that represent shares, ETFs and ETPs, and
        may be confined to some of them.
      - A market-to-limit order has [a test of its own](market_to_limit_allowed).
      - There is no volume discovery order.
    "2015-12-01":
      - >-
        In continuous trading and the mini auction, each type that the Rules name may be entered,
        with these exceptions:
      - >-
        A hidden order is only for shares, certificates that represent shares, ETFs and ETPs, and
        may be confined to some of them.
      - A market-to-limit order has [a test of its own](market_to_limit_allowed).
      - >-
        A volume discovery order is not for the mini auction, and may be confined to some
        securities.
  market_to_limit_allowed: >-
    The order may be entered if limit orders wait on the other side. Outside continuous trading and
    the pre-auction phase of a mini auction, market orders on the other side suffice too. It may
    never be entered during market clearing.
  order_round_lot: A round lot is the Board's minimum trading size, or a whole multiple of that.
  order_iceberg_valid: >-
    Its whole quantity, its visible quantity, and the visible share of the whole must each reach the
    minimum that the Board has set.
  stop_order_test_price:
    - >-
      Which price counts depends on how the security trades:
    - >-
      Outside the continuous auction, it is the price just determined. A midpoint, Best Service or
      assessment price triggers nothing.
    - >-
      In the continuous auction, it is the binding quote: its bid for a sell order, and its ask for
      a buy order.
    - >-
      In the Specialist Model, an order other than stop-market or stop-limit is held against the
      specialist's indicative quote instead, and only if that has volume.
  stop_order_triggered: >-
    A sell order is triggered when [the price that counts](stop_order_test_price) is at or below its
    stop, and a buy order when that is at or above it.
  order_book_limit:
    - >-
      It depends on the type, and on whether the order is triggered:
    - >-
      A one-cancels-other order stands with its own limit, and once triggered with that of its stop
      order.
    - >-
      Until it is triggered, a trailing stop or an order-on-event stands with the highest possible
      limit if it sells, and with the smallest tick if it buys.
    - >-
      Once triggered, an order-on-event takes its own limit if it has one. Otherwise it becomes a
      market order, as a trailing stop does.
  order_condition_allowed:
    - >-
      Each is open only to some orders:
    - >-
      Fill-or-kill and immediate-or-cancel: market, limit and market-to-limit orders during
      continuous trading, and market and limit orders in the midpoint book.
    - >-
      Book-or-cancel, top-of-the-book and TOP+: limit orders during continuous trading that are not
      also fill-or-kill or immediate-or-cancel.
    - >-
      Self-match prevention: market, limit and market-to-limit orders during continuous trading or
      the pre-auction phase of a mini auction. The mini auction is read as having no other
      condition.
    - >-
      Restrictions to auctions or to the main trading phase: market and limit orders outside the
      midpoint book, the mini auction and the continuous auction. Accept surplus is for the same
      orders, during market clearing only.
    - >-
      Special auction only: market and limit orders in the continuous auction of the Specialist
      Model, which has no other restriction.
    - >-
      Opt-out: market and limit orders in the midpoint book that are not also fill-or-kill or
      immediate-or-cancel, [while it exists](midpoint_opt_out_available).
  order_passive_accepted:
    - >-
      It enters the book only if all of these hold:
    - >-
      It is a limit order in continuous trading, and is not also fill-or-kill or
      immediate-or-cancel.
    - >-
      It could not trade at once against a visible order, and would not start a volatility
      interruption.
    - >-
      For top-of-the-book and TOP+, the orders on its side with a limit at least as good are worth
      less than the Board's threshold.
  order_last_valid_day: >-
    A good-for-day order, or one without a validity, is valid on the day of entry, and a
    good-till-date order through the day that it names, which the text does not cap. A
    good-till-cancelled order ends after [its longest life](order_max_validity), not counting the
    day of entry.
  continuous_price_setter: >-
    Ordinarily it is the best resting limit. If market orders wait on the other side, a sell gets
    the highest, and a buy the lowest, of the reference price, the best resting limit and its own
    limit. With no limit on either side, that is the reference price. For a sell this is a reading,
    since the translation has "lower" for both sides.
  continuous_liquidity_interruption: >-
    This concerns only a security for which the Board has set such interruptions. There an order
    starts one if it could execute while no Designated Sponsor's quote is in the book, or if it is
    partly filled and its next fill would be worse.
  auction_assessment_price: >-
    It is halfway between the best visible bid and ask. There is one only for the securities that
    the Board names, and only if a Designated Sponsor quoted in the closing auction, or if that
    midpoint lies within both price ranges.
  volume_discovery_executable: >-
    The hidden part can trade if the volume that can be matched reaches the Board's minimum, and the
    midpoint is within any limit of the hidden part: at or below it for a buy, at or above it for a
    sell.
  quote_request_outcome:
    - >-
      The first of these that fits decides:
    - >-
      A request is not allowed in a single auction, or once the participant has used up the day's
      requests.
    - It is rejected if the specialist does not quote within the Board's time limit.
    - The limit order is rejected if it does not follow within the Board's time limit.
    - The order is executed if it can be filled whole in time. Otherwise it is deleted.

steps:
  midpoint_match:
    - Leave out the orders whose limits rule out [the midpoint price](midpoint_price).
    - >-
      Find the greatest volume that both sides can make up. An order with a minimum size gets at
      least that, or nothing; a minimum above its open quantity shrinks to that quantity (§70(3)).
    - Rank each side by original size, largest first, and then by age (§89(1)).
    - >-
      Fill in that order. Each order gets as much as it can while those behind it can still make up
      the volume.
  subscription_rights_window:
    "2013-06-17":
      - >-
        Trading can start on the first exchange day of the subscription period, but not before the
        exchange day after the prospectus is published.
      - >-
        It must end before [the closed days](subscription_rights_closed_days) at the end of the
        period. If that leaves no day, there is no window.
      - Limit orders are deleted at the close of the exchange day before the last day of trading.
  order_self_match:
    - >-
      The incoming order meets the resting orders of the price level one by one, in their order of
      priority.
    - Against an order with another self-match identifier, or with none, it trades.
    - >-
      Against one with the same identifier, both shrink by the smaller of their sizes, without a
      trade.
    - >-
      If a match was prevented on this level, the rest of the incoming order is cancelled. Otherwise
      the rest stays open.
  continuous_priority:
    - Market orders go first, the oldest leading.
    - >-
      Limit orders follow, the best limit leading: the highest for buys, and the lowest for sells.
    - At the same limit, visible orders go before hidden ones.
    - After that, the older order goes first.
  continuous_price:
    - >-
      If no market order waits on the other side, the price is the best limit there. Without one, or
      if the incoming order's limit does not reach it, nothing trades.
    - >-
      If market orders wait, [the price is chosen](continuous_price_setter) among the reference
      price and the two limits.
    - >-
      If the price lies within both price ranges, the order trades. Otherwise a volatility
      interruption starts (§87(3)).
  best_service_price:
    "2015-06-30":
      - >-
        The order goes to the order book if the book gives it no price, if it is larger than a cap
        allows, if it would start a volatility interruption there, or if it is a market-to-limit,
        iceberg or hidden order (§91(3) to (5)).
      - Otherwise, take the average price at which the book would fill the whole order (§91(1)).
      - >-
        Improve that by the provider's amount: lower for a buy, and higher for a sell. The result is
        not rounded (§91(2)).
      - >-
        If a hidden order offers at least as good a price, the order goes to the book after all.
        Otherwise the provider executes it.
    "2015-12-01":
      - >-
        The order goes to the order book if the book gives it no price, if it is larger than a cap
        allows, if it would start a volatility interruption there, or if it is a market-to-limit,
        iceberg, hidden or volume discovery order (§91(3) to (5)).
      - Otherwise, take the average price at which the book would fill the whole order (§91(1)).
      - >-
        Improve that by the provider's amount: lower for a buy, and higher for a sell. The result is
        not rounded (§91(2)).
      - >-
        If a hidden order offers at least as good a price, the order goes to the book after all.
        Otherwise the provider executes it.
  best_service_protected_volume:
    - Take the resting orders on the other side from the customer's.
    - Keep those whose limits are at least as good for the customer as the provider's price.
    - Add up their quantities.
  range_reference_price:
    - Take today's last price, among [those that count](range_sources_today).
    - >-
      Failing that, take the previous trading day's last price, among [those that
      count](range_sources_previous_day).
    - Failing that, take that day's last price of [another kind](range_sources_fallback).
    - >-
      Failing that, take the last [older price that counts](range_sources_earlier). Without one,
      there is no reference price.

# The German terms are those of Deutsche Börse's German pages on Xetra, and of the Securities
# Trading Act (WpHG) §72(1).
aliases:
  continuous_phases: [fortlaufender Handel]
  continuous_priority: [price-time priority]
  continuous_price: [volatility interruption]
  order_to_trade_limits: [OTR, Order-Transaktions-Verhältnis]
  order_self_match: [SMP]
  order_conditions: [FOK, IOC]
  order_passive_accepted: [BOC, TOB, post-only]
  order_last_valid_day: [GFD, GTD, GTC]
  delisting_conditions: [revocation of admission]
  reporting_inside_information: [ad hoc disclosure]
  trading_hours: [Handelszeit]

terms:
  assessment price: >-
    [A price without turnover](auction_assessment_price), set after a closing auction that found
    none.
  Best Service: >-
    A model in which a provider executes its customers' orders at a better price than the book's.
  Block Agent: >-
    A firm that ran an MTF, and could see the midpoint book and enter its customers' orders there.
  Board: The Management Board of the Frankfurt Stock Exchange.
  book-or-cancel: >-
    Said of a limit order that is refused if it would trade at once against a visible order.
  continuous auction: >-
    The trading model in which a specialist or a quote provider frames each auction with a quote.
  Designated Sponsor: A participant that has contracted to quote in a security.
  EEA: >-
    European Economic Area: the European Union with Iceland, Liechtenstein and Norway.
  ETF: Exchange-traded fund.
  ETP: Exchange-traded product, which is an exchange-traded commodity (ETC) or note (ETN).
  Eurex Clearing: The clearing house for the securities that the Board names.
  fill-or-kill: Said of an order that must be filled whole at once, or is deleted.
  iceberg order: A limit order that shows only a part of its size at a time.
  immediate-or-cancel: >-
    Said of an order that is filled at once as far as it can be; the rest is deleted.
  ISIN: The international number that identifies a security.
  market clearing: >-
    The phase after an auction's price is set, in which its surplus can be taken up at that price.
  market-to-limit: >-
    Said of an order that is entered without a limit, and whose rest takes the price of its first
    execution as one.
  mini auction: >-
    A trading model with an open book, in which an order that could execute starts a short auction.
  MTF: >-
    Multilateral trading facility: a kind of trading venue beside the regulated markets.
  one-cancels-other: Said of a limit order joined with a stop order, of which only one can execute.
  order-on-event: >-
    An order that becomes active when a set event occurs.
  price range: >-
    A band around [a reference price](range_reference_price). A price outside the dynamic or the
    static range interrupts trading.
  Prime Standard: The part of the regulated market with the highest duties of disclosure.
  Specialist Model: The continuous auction in which a specialist looks after the security.
  TOP+: Like top-of-the-book, with a threshold of its own.
  top-of-the-book: >-
    Like book-or-cancel, but also refused if too much already waits at limits that are at least as
    good.
  volatility interruption: >-
    An unscheduled auction, which starts when the next price would leave a price range.

opposites:
  The issuer of the shares behind a certificate has its seat outside the EU and EEA: >-
    The security is no certificate for shares of an issuer from outside the EU and EEA
  The order carries the opt-out restriction: The order carries no opt-out restriction
  Facts cast doubt on its economic capacity: No facts cast doubt on its economic capacity
  Eurex Clearing margins the firm in this security: >-
    Eurex Clearing does not margin the firm in this security
  The security trades in the Specialist Model: The security does not trade in the Specialist Model
  Its stop is reached or its event has occurred: >-
    Its stop is not reached and its event has not occurred
  The order is also fill-or-kill or immediate-or-cancel: >-
    The order is neither fill-or-kill nor immediate-or-cancel
  In the book, the order would start a volatility interruption: >-
    In the book, the order would start no volatility interruption
  Market orders wait on the other side: No market order waits on the other side
  A Designated Sponsor's quote is in the book: No Designated Sponsor's quote is in the book
  The Board has set liquidity interruptions for the security: >-
    The Board has set no liquidity interruptions for the security
  It could trade at once against a visible order: It could not trade at once against a visible order
  The security is a bond: The security is not a bond
  The specialist quoted within the Board's time limit: >-
    The specialist did not quote within the Board's time limit
  The limit order followed within the Board's time limit: >-
    The limit order did not follow within the Board's time limit
