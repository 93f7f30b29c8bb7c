title: Valid quotes
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.
binds: sponsor

rules:
  quote_counts:
    title: The quote is measured at all
    cite: sponsor reports; also Guide §7
    binds: market_maker
    all_of:
      account: account == 'M'
      flag: liquidity_provision_flag
    examples:
      - {given: {account: M, liquidity_provision_flag: true}, expect: true}
      - {given: {account: P, liquidity_provision_flag: true}, expect: false, failures: [account]}

  max_size_divergence:
    title: Largest difference between the two sizes
    note: As a share of the larger size.
    cite: sponsor requirements; also Guide §4.3
    binds: market_maker
    stricter: lower
    value: 50 %

  sponsor_stress_factor:
    title: Factor on a Designated Sponsor's maximum spread in a stressed market
    cite: sponsor requirements; also Guide §4.2
    note: Neither text widens the limit.
    stricter: lower
    value: 1

  sponsor_spread_limit:
    title: Spread limit of a Designated Sponsor
    cite: sponsor requirements; also Guide §4.2
    note: A percentage is of the bid.
    stricter: lower
    formula: max_spread * sponsor_stress_factor if stressed_market else max_spread
    examples:
      - {given: {max_spread: 3 %}, expect: 3 %}

  valid_sponsor_quote:
    title: A Designated Sponsor's quote is valid
    cite: sponsor requirements; also Guide §4.2, §4.3
    note: A quote on the limit is valid.
    all_of:
      two_sided:
        formula: ask > bid and bid_size > 0 and ask_size > 0
        cite: sponsor reports; also Guide §4
      spread:
        formula: ask - bid <= amount(sponsor_spread_limit, bid)
        cite: sponsor requirements; also Guide §4.2
      bid_size:
        formula: bid_size >= min_quote_size
        cite: sponsor requirements; also Guide §4.3
      ask_size:
        formula: ask_size >= min_quote_size
        cite: sponsor requirements; also Guide §4.3
      comparable_size:
        formula: abs(ask_size - bid_size) <= amount(max_size_divergence, max(ask_size, bid_size))
        cite: sponsor requirements; also Guide §4.3
      account:
        formula: account == 'M'
        cite: sponsor reports; also Guide §7
      flag:
        formula: liquidity_provision_flag
        cite: sponsor reports; also Guide §7
    examples:
      - given: {max_spread: 3 %, min_quote_size: 349, bid: 21.20, ask: 21.836, bid_size: 349, ask_size: 698}
        expect: true
        note: Spread, size and divergence each lie exactly on their limit.
      - given: {max_spread: 3 %, min_quote_size: 349, bid: 21.20, ask: 21.90, bid_size: 349, ask_size: 300}
        expect: false
        failures: [spread, ask_size]
      - given: {max_spread: 3 %, min_quote_size: 349, bid: 21.20, ask: 21.60, bid_size: 349, ask_size: 349, account: P}
        expect: false
        failures: [account]
