# What the reports' columns hold. A layout puts `day.` or `month.` before a figure that has a period.
#
#   kind      how a cell is read and written; see `Kind` in layout.py
#   decimals  the places that are written
#   ratio     the figure is the first of two others as a percentage of the second
#   mean      a month's figure is the mean of its days, so `ratio` holds only for a day
#   at_most   another figure that it cannot exceed
#   rule      the rule of the xetra book that gives it
#   measured  where a measured day or month keeps it, if not in its totals under the same name
#   inferred  a reading that the report description does not confirm

header:
  RPT_NAME: The venue and the report's code, as in XETR RPTDS001.
  TRADING_DAY: The day up to which the report runs, as YYYYMMDD.
  MEMBER_ID: The member's five-character ID.
  ADD_ID: A further ID that belongs to the member.
  MEMBER_NAME: The member's name.

figures:
  # The instrument
  isin: {kind: text, measured: isin, meaning: The instrument's ISIN.}
  mnemonic: {kind: text, measured: listing.mnemonic, meaning: Its ticker symbol on Xetra.}
  name: {kind: text, measured: listing.name, meaning: Its name.}
  currency: {kind: text, measured: listing.currency, meaning: The currency in which it trades.}
  liquidity_class: {kind: word, words: [1, 2, 3, 4], meaning: The equity's liquidity class.}
  licence: {kind: word, words: [DS, MM], meaning: "DS for a Designated Sponsor, MM for a Market Maker."}
  spread_format:
    kind: word
    words: [A, P]
    meaning: A if the maximum spread is an amount, P if it is a percentage.
    inferred: The letter is taken to describe the maximum spread of the last measured day.
  trading_day: {kind: date, measured: date, meaning: The last day measured.}
  month: {kind: month, measured: month, meaning: The month that the figures after it cover.}
  quoted_days:
    kind: days
    meaning: Days with a two-sided quote, and the month's exchange days, as in 21/23.
    inferred: The whole month's exchange days are written; those up to the report's day are read as the same figure.

  # Scheduled auctions
  auctions: {kind: count, meaning: "Opening, intraday and closing auctions held."}
  auctions_quoted: {kind: count, at_most: auctions, meaning: Scheduled auctions with a valid participation.}
  auction_rate: {kind: rate, decimals: 2, ratio: [auctions_quoted, auctions], meaning: Participation in scheduled auctions.}
  auction_trades: {kind: count, at_most: member_trades, measured: totals.trading.auctions.trades, meaning: M-account trades in scheduled auctions.}
  auction_shares: {kind: count, at_most: member_shares, measured: totals.trading.auctions.units, meaning: Shares traded on the M account in scheduled auctions.}
  auction_value: {kind: amount, decimals: 2, at_most: member_value, measured: totals.trading.auctions.value, meaning: M-account turnover in scheduled auctions.}

  # Opening auctions
  opening_auctions: {kind: count, at_most: auctions, meaning: Opening auctions held.}
  opening_auctions_quoted: {kind: count, at_most: opening_auctions, meaning: Opening auctions with a valid participation.}
  opening_auction_rate: {kind: rate, decimals: 2, ratio: [opening_auctions_quoted, opening_auctions], meaning: Participation in opening auctions.}
  opening_trades: {kind: count, at_most: auction_trades, measured: totals.trading.opening_auctions.trades, meaning: M-account trades in opening auctions.}
  opening_shares: {kind: count, at_most: auction_shares, measured: totals.trading.opening_auctions.units, meaning: Shares traded on the M account in opening auctions.}
  opening_value: {kind: amount, decimals: 2, at_most: auction_value, measured: totals.trading.opening_auctions.value, meaning: M-account turnover in opening auctions.}

  # Volatility interruptions
  volatility_interruptions: {kind: count, meaning: Volatility interruptions that occurred.}
  volatility_interruptions_quoted: {kind: count, at_most: volatility_interruptions, meaning: Volatility interruptions with a valid participation.}
  volatility_rate: {kind: rate, decimals: 2, ratio: [volatility_interruptions_quoted, volatility_interruptions], meaning: Participation in volatility interruptions.}
  volatility_trades: {kind: count, at_most: member_trades, measured: totals.trading.volatility_interruptions.trades, meaning: M-account trades in volatility interruptions.}
  volatility_shares: {kind: count, at_most: member_shares, measured: totals.trading.volatility_interruptions.units, meaning: Shares traded on the M account in volatility interruptions.}
  volatility_value: {kind: amount, decimals: 2, at_most: member_value, measured: totals.trading.volatility_interruptions.value, meaning: M-account turnover in volatility interruptions.}

  # Continuous trading
  effective_trading_time: {kind: duration, meaning: Time in continuous trading.}
  quoting_time: {kind: duration, at_most: effective_trading_time, meaning: Time in continuous trading with a valid quote.}
  mean_trading_time: {kind: duration, meaning: Time in continuous trading on an average day.}
  mean_quoting_time: {kind: duration, at_most: mean_trading_time, meaning: Time with a valid quote on an average day.}
  continuous_rate:
    kind: rate
    decimals: 2
    ratio: [quoting_time, effective_trading_time]
    mean: true
    measured: continuous_rate
    meaning: Participation in continuous trading; for a month, the mean of the daily rates.
  time_ratio:
    kind: rate
    decimals: 2
    ratio: [quoting_time, effective_trading_time]
    measured: totals.time_rate
    meaning: All quoting time over all time in continuous trading.
    inferred: The flags rest on the mean of the daily rates instead, which RPTDS003 and RPTDS013 print.
  min_market_maker_rate: {kind: rate, decimals: 2, rule: min_market_maker_rate, meaning: The participation that a Market Maker must reach over a month.}
  spread_percent: {kind: average, decimals: 4, meaning: "The valid quotes' spread in per cent of the bid, weighted by time."}
  spread_absolute: {kind: average, decimals: 4, meaning: "The valid quotes' spread as an amount, weighted by time."}
  average_ask_size: {kind: average, decimals: 2, meaning: "The valid quotes' ask size, weighted by time."}
  average_bid_size: {kind: average, decimals: 2, meaning: "The valid quotes' bid size, weighted by time."}
  continuous_trades:
    kind: count
    at_most: member_trades
    meaning: M-account trades in continuous trading.
    inferred: Every trade outside auctions and interruptions counts here, even one in excused time.
  continuous_shares: {kind: count, at_most: member_shares, meaning: Shares traded on the M account in continuous trading.}
  continuous_value: {kind: amount, decimals: 2, at_most: member_value, meaning: M-account turnover in continuous trading.}

  # Stressed markets
  stressed_time: {kind: duration, meaning: Time in continuous trading while the market was stressed.}
  stressed_quoting_time:
    kind: duration
    at_most: stressed_time
    meaning: Stressed time with a valid quote.
    inferred: A quote is judged by the rules of the row's licence.
  stressed_rate: {kind: rate, decimals: 2, ratio: [stressed_quoting_time, stressed_time], meaning: Participation in stressed markets.}
  min_stressed_rate: {kind: rate, decimals: 2, meaning: The participation that the incentive scheme asks for; the sources do not give it.}
  stressed_trades: {kind: count, measured: totals.trading.stressed.trades, meaning: M-account trades in stressed markets.}
  stressed_shares: {kind: count, measured: totals.trading.stressed.units, meaning: Shares traded on the M account in stressed markets.}
  stressed_value: {kind: amount, decimals: 2, measured: totals.trading.stressed.value, meaning: M-account turnover in stressed markets.}

  # The member and the market
  member_trades: {kind: count, measured: totals.trading.member.trades, meaning: The member's trades on every account.}
  member_shares: {kind: count, measured: totals.trading.member.units, meaning: Shares that the member traded on every account.}
  member_value: {kind: amount, decimals: 2, measured: totals.trading.member.value, meaning: The member's turnover on every account.}
  passive_value: {kind: amount, decimals: 2, at_most: market_passive_value, meaning: Passive turnover on the M account in EUR.}
  market_passive_value: {kind: amount, decimals: 2, measured: market_passive_value, meaning: Passive turnover of all members in EUR.}
  passive_share:
    kind: rate
    decimals: 2
    ratio: [passive_value, market_passive_value]
    mean: true
    measured: passive_share
    meaning: The member's part of the market's passive turnover; for a month, the mean of the daily parts.
  passive_ratio:
    kind: rate
    decimals: 2
    ratio: [passive_value, market_passive_value]
    meaning: All of the member's passive turnover over all of the market's.
    inferred: The flag rests on the mean of the daily parts instead, which RPTDS003 prints.

  # Verdicts
  sponsor_violation:
    kind: flag
    words: [V]
    rule: sponsor_requirements_met
    meaning: V if the Designated Sponsor misses the minimum requirements.
    inferred: A day is held to the month's thresholds, and an ETF or ETP to the minimum and not to the reimbursement level.
  incentive_violation:
    kind: flag
    words: [V]
    rule: fee_reimbursed
    meaning: V if the conditions for a fee reimbursement, the passive share among them, are missed.
    inferred: A day is held to the month's thresholds.
  market_maker_violation:
    kind: flag
    words: [V]
    rule: market_maker_requirements_met
    meaning: V if the Market Maker misses the minimum requirements.
    inferred: The flag is taken to judge the month so far, and not the day.
  stress_violation:
    kind: flag
    words: [V, N]
    rule: stress_scheme_met
    meaning: N for a Designated Sponsor whose fees are reimbursed anyway; otherwise V if the scheme's rate is missed.
    inferred: The flag is taken to judge the month so far, though it may judge the day. A month without stress misses nothing.
  rating_without_plus:
    kind: rating
    rule: single_rating
    meaning: The grades for quoting time and spread, then e for Xetra EnLight.
    inferred: Version A is taken to be version B without its +.
  rating:
    kind: rating
    rule: single_rating
    meaning: The grades for quoting time and spread, then + for the passive share and e for Xetra EnLight.
