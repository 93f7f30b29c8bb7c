title: Fjord Exchange (invented)
verified_through: 2026-12-31
timezone: Europe/Oslo
closures:
  2026: [2026-01-01, 2026-04-02, 2026-04-03, 2026-04-06, 2026-05-01, 2026-12-24, 2026-12-25]

sources:
  scheme: {title: Liquidity Scheme, published: 2025-12-01}

inputs:
  # From the list of instruments
  tier: {title: Tier, one_of: [large, small]}
  # From the log of quotes
  bid: {title: Bid limit, unit: NOK, above: 0}
  ask: {title: Ask limit, unit: NOK, above: 0}
  bid_size: {title: Bid size, unit: shares, whole: true, from: 0}
  ask_size: {title: Ask size, unit: shares, whole: true, from: 0}
  # From measuring
  presence: {title: Presence on the day, unit: "%", from: 0, up_to: 100}
  good_days: {title: Number of days that count, type: number, whole: true, from: 0}
  turnover: {title: Passive turnover in the month, unit: NOK, from: 0}
