title: Stressed markets in ETFs and ETPs
roles: [sponsor, market_maker]
products: [etf, etp]
columns:
  - ISIN: isin
  - SHORT_CODE: mnemonic
  - INSTRUMENT_NAME: name
  - LICENSE_TYPE: licence
  - TRADING_DAY: trading_day
  - TRADING_TIME_SMC: day.stressed_time
  - MIN_PART_RATE_SMC_IN_%: min_stressed_rate
  - QUOTE_TIME_SMC: day.stressed_quoting_time
  - QUOT_RATE_SMC_IN_PERC: day.stressed_rate
  - NUM_TRADES_MM: day.stressed_trades
  - NUM_UNITS_MM: day.stressed_shares
  - TRADED_VALUE_MM: day.stressed_value
  - TRAD_CRNCY: currency
  - CURRENT_MONTH: month
  - TOTAL_TRADING_TIME_SMC_MTD: month.stressed_time
  - TOTAL_QUOTE_TIME_SMC_MTD: month.stressed_quoting_time
  - QUOT_RATE_SMC_IN_PERC_MTD: month.stressed_rate
  - NUM_TRADES_MM_MTD: month.stressed_trades
  - NUM_UNITS_MM_MTD: month.stressed_shares
  - TRADED_VALUE_MM_MTD: month.stressed_value
  - TRAD_CRNCY: currency
  - QUOTED_DAYS_/_TRD_DAYS: month.quoted_days
  - VIOL: month.stress_violation
