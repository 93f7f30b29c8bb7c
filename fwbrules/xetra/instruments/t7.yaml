# Deutsche Börse's file of tradable instruments (t7-xetr-allTradableInstruments.csv).
# Its columns differ from year to year, so they are found by name.

date_label: Date Last Update
market_label: Market
market: XETR
active: active
currency: EUR # where a row names none, and the one that is meant of several

# The limits that the exchange sets anew each week.
weekly_inputs: [max_spread, min_quote_size]

columns:
  isin: ISIN
  market: MIC Code
  status: Instrument Status
  name: Instrument
  mnemonic: Mnemonic
  type: Instrument Type
  segment: Market Segment
  liquidity_class: Liquidity Class
  spread_percent: Price Range Percentage
  spread_absolute: Price Range Value
  min_quote_size: Minimum Quote Size
  currency: Currency
  settlement_currency: Settlement Currency
  sponsors: Designated Sponsor Member ID
  market_makers: Market Maker Member ID
  liquidity_band: Tick Size Band
  large_in_scale_threshold: Pre-trade LIS Value # in the instrument's currency
  liquid_market: Regulatory Liquid Instrument # inferred from its name

# Pairs of a tick and the price below which it holds. The first limit is not the largest, despite
# its name.
ticks:
  pairs: 20
  tick: Tick Size {n}
  first_limit: Upper Price Limit Max
  limit: Upper Price Limit {n}
  no_limit: 9999999999.9999

# What a book gets even if it does not declare it, unless it has the regulation's band as an input.
xetra_inputs: [product, segment, domestic, liquidity_class, max_spread, min_quote_size]

# The bands of RTS 11. XETRA_LB7 and its like are the exchange's own.
bands: {ESMA_LB1: 1, ESMA_LB2: 2, ESMA_LB3: 3, ESMA_LB4: 4, ESMA_LB5: 5, ESMA_LB6: 6}

# What a filled cell looks like. A file that was saved again with commas has rows whose cells are
# shifted although their number is right, and only their shape shows it.
shapes:
  isin: "[A-Za-z]{2}[A-Za-z0-9]{9}[0-9]"
  type: "[A-Za-z_]+"
  segment: "[0-9]{1,9}([.,]0+)?"
  liquidity_class: "[0-9]{1,2}([.,]0+)?"
  currency: "[A-Za-z]{3}"
  settlement_currency: "[A-Za-z]{3}"

products:
  CS: equity
  ETF: etf
  ETC: etp
  ETN: etp

# Inferred from which shares carry each code. ETFs and ETPs carry a code that says nothing of them.
segments:
  003: quotation_board
  045: prime_standard
  046: general_standard
  054: basic_board
  055: scale

# Inferred: the file does not give the issuer's seat, so the ISIN's country stands in.
domestic_country: DE

# Inferred: in A*B, the agent B serves the mandate of the principal A (Guide §6). The file does not
# say which is which.
agency_mark: "*"

# A percentage that stands where no limit is set.
placeholder_spread: 999.99
