title: Sponsor compliance in equities, month
roles: [sponsor]
products: [equity]
columns:
  - ISIN: isin
  - SHORT_CODE: mnemonic
  - INSTRUMENT_NAME: name
  - LIQUIDITY_CLASS: liquidity_class
  - TRADING_DAY: trading_day
  - PARTIC_RATE_ALL_AUCT_IN_PERC_MTD: month.auction_rate
  - PARTIC_RATE_OPEN_AUCT_IN_PERC_MTD: month.opening_auction_rate
  - PARTIC_RATE_VOL_INTER_IN_PERC_MTD: month.volatility_rate
  - PARTIC_RATE_CONT_TRAD_IN_PERC_MTD: month.continuous_rate
  - P-VOL_SHARE_%: month.passive_share
  - QUOTED_DAYS/TRD_DAYS: month.quoted_days
  - VIOL_MINIMUM_REQUIREMENTS: month.sponsor_violation
  - VIOL_INCENTIVES: month.incentive_violation
