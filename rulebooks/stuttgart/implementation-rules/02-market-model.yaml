title: Market model
source: implementation-rules
effective: unknown
binds: exchange

rules:
  market_security_types:
    title: Kinds of security traded
    cite: §2(1)
    value:
      [derivative, domestic_equity, foreign_equity, participation_certificate, bond, fund_unit, etp]

  market_trading_model:
    title: Currency and trigger of each trading model
    cite: §2(2) sentence 1
    inputs:
      model:
        title: Trading model
        one_of: [consecutive_euro, single_euro, continuous_foreign, single_foreign]
    table:
      rows: model
      values:
        consecutive_euro: {currency: euro, driven_by: order}
        single_euro: {currency: euro, driven_by: time}
        continuous_foreign: {currency: foreign, driven_by: order}
        single_foreign: {currency: foreign, driven_by: time}
    examples:
      - given: {model: single_euro}
        expect: {currency: euro, driven_by: time}

  price_daily_minimum:
    title: Fewest prices on an exchange day
    cite: §2(2) sentence 2
    stricter: higher
    value: 1

  price_daily_minimum_met:
    title: The security had its daily price, or is excused
    cite: §2(2) sentence 2
    inputs:
      price_count: {title: Number of prices determined that exchange day, type: number, whole: true, from: 0}
      orderly_possible: {title: Orderly pricing could be ensured, type: boolean}
      quotes_available: {title: A reference market or market maker was quoting, type: boolean}
    formula: price_count >= price_daily_minimum or not orderly_possible or not quotes_available
    examples:
      - given: {price_count: 1, orderly_possible: true, quotes_available: true}
        expect: true
      - given: {price_count: 0, orderly_possible: true, quotes_available: true}
        expect: false
      - given: {price_count: 0, orderly_possible: true, quotes_available: false}
        expect: true

  market_operation:
    title: How the market runs
    cite: §2(3), (4)
    duty: >-
      The system watches for executable orders and sets the price that trades the most; every
      security has a QLP.
