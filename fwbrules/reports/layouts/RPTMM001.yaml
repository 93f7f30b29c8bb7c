title: Market Maker performance, day and month
roles: [market_maker]
products: [equity, etf, etp]
columns:
  - ISIN: isin
  - SHORT_CODE: mnemonic
  - INSTRUMENT_NAME: name
  - TRADING_DAY: trading_day
  - CT_TRADING_TIME: day.effective_trading_time
  - CT_MIN_QUOT_RATE_IN_%: min_market_maker_rate
  - CT_QUOT_TIME_MM: day.quoting_time
  - CT_QUOT_RATE_IN_PERC: day.continuous_rate
  - SPREAD_FORMAT: spread_format
  - CT_ATWS: day.spread_percent
  - CT_ATWS_ABS: day.spread_absolute
  - CT_AQV_UNITS_ASK: day.average_ask_size
  - CT_AQV_UNITS_BID: day.average_bid_size
  - NUM_TRADES_MM: day.continuous_trades
  - NUM_SHARES_MM: day.continuous_shares
  - TRADED_VALUE_MM: day.continuous_value
  - TRAD_CRNCY: currency
  - CURRENT_MONTH: month
  - CT_AVER_TRADING_TIME_MTD: month.mean_trading_time
  - CT_MIN_QUOT_RATE_IN_%: min_market_maker_rate
  - CT_AVER_QUOT_TIME_MM_MTD: month.mean_quoting_time
  - CT_AVER_QUOT_RATE_IN_PERC_MTD: month.continuous_rate
  - SPREAD_FORMAT: spread_format
  - CT_ATWS_MTD: month.spread_percent
  - CT_ATWS_ABS_MTD: month.spread_absolute
  - CT_AQV_UNITS_ASK_MTD: month.average_ask_size
  - CT_AQV_UNITS_BID_MTD: month.average_bid_size
  - CT_NUM_TRADES_MM_MTD: month.continuous_trades
  - CT_NUM_UNITS_MM_MTD: month.continuous_shares
  - CT_TRADED_VALUE_MM_MTD: month.continuous_value
  - NUM_TRADES_MEMBER_MTD: month.member_trades
  - NUM_UNITS_MEMBER_MTD: month.member_shares
  - TRADED_VALUE_MEMBER_MTD: month.member_value
  - TRAD_CRNCY: currency
  - QUOTED_DAYS_/_TRD_DAYS: month.quoted_days
  - VIOL: month.market_maker_violation
