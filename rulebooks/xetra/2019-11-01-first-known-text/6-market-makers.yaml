title: Market Makers
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.
binds: market_maker

rules:
  market_maker_stress_factor:
    title: Factor on a Market Maker's maximum spread in a stressed market
    source: 049/25
    cite: Market Makers
    basis: inferred
    note: The circular of 2025 calls this existing practice; it is taken to hold from the start of the book.
    stricter: lower
    value: 2

  market_maker_spread_limit:
    title: Spread limit of a Market Maker
    cite: Market Maker requirements
    note: A percentage is of the bid.
    stricter: lower
    formula: max_spread * market_maker_stress_factor if stressed_market else max_spread
    examples:
      - {given: {max_spread: 0.16 EUR, stressed_market: true}, expect: 0.32 EUR}

  valid_market_maker_quote:
    title: A Market Maker's quote is valid
    cite: Market Maker requirements
    note: A Market Maker has no minimum size.
    all_of:
      two_sided: ask > bid and bid_size > 0 and ask_size > 0
      spread: ask - bid <= amount(market_maker_spread_limit, bid)
      comparable_size: abs(ask_size - bid_size) <= amount(max_size_divergence, max(ask_size, bid_size))
      account: account == 'M'
      flag: liquidity_provision_flag
    examples:
      - {given: {max_spread: 3 %, bid: 21.20, ask: 21.60, bid_size: 1, ask_size: 2}, expect: true}

  min_market_maker_rate:
    title: Minimum participation of a Market Maker in continuous trading
    cite: Market Maker requirements; also Exchange Rules §80(1)
    stricter: higher
    value: 50 %

  market_maker_requirements_met:
    title: A Market Maker meets the month's minimum requirements
    cite: Market Maker requirements; also Exchange Rules §80(1)
    note: One instrument that meets them satisfies the Exchange Rules. Sponsored instruments count, since every sponsor is a Market Maker (Guide §2).
    all_of:
      continuous: continuous_rate >= min_market_maker_rate
    examples:
      - {given: {continuous_rate: 49.99}, expect: false, failures: [continuous]}

  min_stressed_rate:
    title: Minimum participation in stressed markets, for the incentive scheme
    cite: RPTMS100, RPTMS200
    note: Members can read it off their RPTMS100.
    stricter: higher
    value: unknown

  stress_scheme_met:
    title: The incentive scheme for stressed markets is met
    cite: RPTMS100, RPTMS200
    all_of:
      stressed: stressed_rate >= min_stressed_rate
    examples:
      - {given: {stressed_rate: 60, min_stressed_rate: 60}, expect: true}
      - {given: {stressed_rate: 60}, expect: unknown}
