# What the site says in its own words. No answer reads this file, and it holds no figure of a rule:
# [words](rule) links to the rule, and in a summary or a step it also shows the figure of the day.

topics:
  Market model:
    introduction: >-
      Stuttgart sets its prices in auctions, which start when orders can execute or at a set time.
      Each security has a liquidity provider, the QLP, whose bid and ask frame each auction.
    rules:
      [market_operation, market_trading_model, market_security_types, price_daily_minimum_met]
  Auction:
    introduction: >-
      The system watches the book against the QLP's running quote, QLP A. When an order may execute,
      the QLP sends a bid and an ask for that auction, QLP S, and the system finds the price between
      them at which the most trades.
    rules: [auction_price, auction_conduct, auction_triggers_check]
  Partial execution:
    introduction: >-
      If the orders of one side cannot all be filled at [the auction price](auction_price), they
      share what there is in proportion. Serving them in their order of entry is the exception, and
      needs approval.
    rules: [allocation_pro_rata, partial_execution_is_allowed]
  Reference markets:
    introduction: >-
      Under the best-price principle, an equity does not trade in Stuttgart outside the quote of its
      reference market. This page says for which securities that holds, and when a foreign market
      may be left aside.
    rules: [price_respects_reference_quote, reference_quote_binds]
  Bonds:
    introduction: >-
      A large move in a bond's price needs approval before the price is determined. What counts as
      large depends on the last price.
    rules:
      [price_change_needs_approval, price_change_threshold, price_change_quote_display_period]
  Funds:
    introduction: >-
      When a fund stops issuing or redeeming units, trading may be suspended, and trades from around
      that time may be cancelled.
    rules:
      [fund_suspension, fund_issue_trade_cancellable, fund_trade_in_issue_window,
       fund_redemption_trade_cancellable, fund_trade_in_redemption_window]
  Exceptions to the QLP's duties:
    introduction: >-
      When the QLP need not do its work, whom it must tell, and how the Board can release it for a
      time.
    rules:
      [qlp_duties_excused, qlp_interruption_must_be_notified, qlp_interruption_threshold,
       qlp_interruption_notices, qlp_interruption_publication_period, qlp_waiver_is_allowed]
  General provisions:
    introduction: >-
      How these rules stand to the Exchange Rules, when they apply, and what they ask of every
      participant.

summaries:
  auction_price: >-
    The price is the one within QLP S at which the most trades. Of several, the one with the least
    surplus wins; after that, the side of the surplus and the last price decide.
  price_daily_minimum_met: >-
    A security must get [its fewest prices](price_daily_minimum) on each exchange day. It is excused
    if orderly pricing could not be ensured, or if no reference market or market maker was quoting.
  auction_triggers_check: >-
    The system checks when trading starts, and whenever an order is entered, modified or cancelled.
    A new QLP A starts a check only if it makes resting orders look executable.
  qlp_duties_excused: >-
    The QLP is excused only where its duties would be unreasonable. The text names technical trouble
    that makes orderly trading impossible, an extraordinary move of the market, a serious economic
    or political disruption, serious problems of delivery, data that are unavailable, and prices
    that are not firm. These are only examples, so for any other ground the answer is unknown.
  qlp_interruption_must_be_notified: >-
    An interruption must be notified if it lasts longer than [the
    threshold](qlp_interruption_threshold) and keeps the QLP from its duties.
  qlp_waiver_is_allowed: >-
    The Board may waive them on application, for the early or the late trading phase, and for no
    more than [the longest period](qlp_waiver_max_period). Whether that [includes the anniversary of
    the first day](qlp_waiver_may_include_anniversary) is a rule of its own.
  reference_quote_binds: >-
    The quote binds for a domestic equity, and for a foreign one unless [its reference market is
    disregarded](reference_market_may_be_disregarded). For a fund unit or an ETP it binds only if
    the Board has admitted a reference market. For other securities, these rules set no such test.
  price_beyond_reference_quote: >-
    A price lies beyond the quote if it is below the reference market's bid or above its ask. A side
    that is missing is not tested.
  price_respects_reference_quote: >-
    Where [the reference quote binds](reference_quote_binds), the price must lie between its bid and
    its ask. Elsewhere any price passes. If the quote binds but lacks a side, a price beyond the
    other side fails, and for any other price the answer is unknown.
  price_change_needs_approval: >-
    Approval is needed if the expected price differs from the last one by more than [the
    threshold](price_change_threshold).
  fund_trade_in_issue_window: >-
    The window opens with the last chance to have units issued. It closes when issue was restricted,
    or when that was announced if this came later.
  fund_trade_in_redemption_window: >-
    The window opens with the last chance to redeem units, and runs [to its
    end](fund_redemption_window_end): the close on the day of the announcement, or a later
    suspension of trading.

steps:
  auction_price:
    - Take as candidates the bid and the ask of QLP S, and every limit between them.
    - >-
      Keep the candidates at which the most can trade. If nothing can, no trade results (§3(5),
      (6)).
    - Of those, keep the ones that leave the least surplus. If one remains, it is the price.
    - >-
      If several remain with no surplus, take the price among or between them that is nearest to the
      last price (no. 1).
    - >-
      If each leaves demand over, take the highest (no. 2). If each leaves supply over, take the
      lowest (no. 3).
    - >-
      If some leave demand and some supply, compare the highest that leaves demand with the lowest
      that leaves supply. The one nearer to the last price wins; if they are equally near, the one
      that leaves demand (no. 4).
    - >-
      Fill-or-kill orders rank behind all others. One that cannot be filled whole drops out, and the
      price is found anew without it.
  allocation_pro_rata:
    - >-
      Set the fill-or-kill orders aside. The others share the quantity in proportion to their sizes
      (§4(1)).
    - Round each share down to whole lots.
    - >-
      Give the spare lots, one each, to the orders with the largest remainders. On a tie, the older
      order gets the lot.
    - >-
      If something is still left, fill the fill-or-kill orders that fit whole, oldest first. The
      others get nothing (§4(5)).
  allocation_by_entry:
    - Leave out the very small orders that the QLP has collected for later (§4(3)).
    - >-
      Fill the others one by one, oldest first. Pass over a fill-or-kill order that does not fit
      whole (§4(5)).
    - The order at which the quantity runs out gets what is left.

# The German terms are those of the exchange's German pages on its trading rules and on the
# notations of prices, and those that the translation gives in brackets.
aliases:
  auction_price: [tie-break, price determination, highest executable volume, Preisermittlung]
  allocation_pro_rata: [rationing, Teilausführung]
  price_respects_reference_quote: [Best-Price-Prinzip, Referenzmarkt]
  market_operation: [Quality-Liquidity-Provider]
  fund_issue_trade_cancellable: [Aufgabegeschäft]

terms:
  Board: The exchange's Board of Management.
  ETP: Exchange-traded product.
  fill-or-kill: Said of an order that must be filled whole or not at all.
  mistrade: A trade that came about in error and may be cancelled.
  QLP: >-
    Quality Liquidity Provider: the firm that looks after a security, quotes for it and adds
    liquidity.
  QLP A: The QLP's running quote, against which the system watches for orders that may execute.
  QLP S: The bid and ask that the QLP sends for one auction. No price is determined outside them.
  reference market: >-
    Another market for the same security, whose quote Stuttgart's prices take into account.
  surplus: The demand or supply that could execute at a price but finds no other side.
  Trading Surveillance: The exchange's office that watches over trading and pricing.

opposites:
  A reference market or market maker was quoting: No reference market or market maker was quoting
  A partial execution is commercially feasible: No partial execution is commercially feasible
  The order is fill-or-kill: The order is not fill-or-kill
  The foreign reference market is being disregarded under §7: >-
    The foreign reference market is not being disregarded under §7
  Prices must stay within the reference market's quote: >-
    Prices need not stay within the reference market's quote
  The price lies beyond a side of the reference quote: >-
    The price lies beyond no side of the reference quote
  The trade has settled: The trade has not settled
  The settlement period has run out: The settlement period has not run out
  Orderly pricing could be ensured: Orderly pricing could not be ensured
  Full execution is possible: Full execution is not possible
