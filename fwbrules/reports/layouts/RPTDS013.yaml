title: Sponsor compliance in ETFs and ETPs, month
roles: [sponsor]
products: [etf, etp]
columns:
  - ISIN: isin
  - SHORT_CODE: mnemonic
  - INSTRUMENT_NAME: name
  - TRADING_DAY: trading_day
  - PARTIC_RATE_ALL_AUCT_IN_PERC_MTD: month.auction_rate
  - PARTIC_RATE_OPEN_AUCT_IN_PERC_MTD: month.opening_auction_rate
  - PARTIC_RATE_VOL_INTER_IN_PERC_MTD: month.volatility_rate
  - PARTIC_RATE_CONT_TRAD_IN_PERC_MTD: month.continuous_rate
  - QUOTED_DAYS/TRD_DAYS: month.quoted_days
  - VIOL: month.sponsor_violation
