title: Quote parameters
source: instruments-2019
effective: 2019-11-01
announced: 2019-11-01  # at the latest: the file is only evidence of these figures
binds: sponsor
basis: inferred
note: The earlier guide is not available; this is read from published parameters and a footnote of the report description.

rules:
  max_spread:
    title: Maximum spread
    cite: spread columns
    binds: market_maker
    stricter: lower
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets it for each ETF and ETP.
      - note: Class 4 then meant other shares than it does now.
        table:
          rows: reference_price
          columns: {liquidity_class: [1, 2, 3, 4]}
          values:
            from 8.00 EUR: [2.5 %,    4 %,      5 %,      unknown]
            from 4.00 EUR: [0.20 EUR, 0.32 EUR, 0.40 EUR, unknown]
            from 3.20 EUR: [0.20 EUR, 0.32 EUR, 10 %,     unknown]
            from 2.00 EUR: [0.20 EUR, 10 %,     10 %,     unknown]
            from 1.00 EUR: [10 %,     10 %,     10 %,     unknown]
            otherwise:     [0.10 EUR, 0.10 EUR, 0.10 EUR, unknown]
    examples:
      - {given: {liquidity_class: 2, reference_price: 21.50 EUR}, expect: 4 %}
      - {given: {liquidity_class: 3, reference_price: 3.99 EUR}, expect: 10 %}

  min_quote_volume:
    title: Minimum quote volume
    cite: size column
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets the size for each ETF and ETP.
      - table:
          rows: liquidity_class
          values: {1: unknown, 2: 15000 EUR, 3: 10000 EUR, 4: unknown}
    examples:
      - {given: {product: etf, liquidity_class: 2}, expect: unknown}
      - {given: {liquidity_class: 2}, expect: 15000 EUR}

  quote_size_cap:
    title: Largest quote size that is ever required
    source: reports
    cite: sponsor requirements, third footnote
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets the size for each ETF and ETP.
      - value: 2000 shares
    examples:
      - {given: {product: etf}, expect: unknown}
      - {expect: 2000 shares}

  quote_size_step:
    title: Multiple to which the quote size is rounded up
    source: reports
    cite: sponsor requirements, third footnote
    stricter: higher
    value: 100 shares

  high_price_factor:
    title: Multiple of the volume beyond which high-priced shares get a smaller size
    source: reports
    cite: sponsor requirements, third footnote
    value: 2

  min_quote_size:
    title: Minimum quote size
    source: reports
    cite: sponsor requirements, third footnote
    unit: shares
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets it for each ETF and ETP.
      - when: quote_size_step * reference_price > high_price_factor * min_quote_volume
        value: unknown
        note: For high-priced shares the footnote and the published sizes disagree.
      - formula: >-
          min(ceil(min_quote_volume / reference_price / quote_size_step) * quote_size_step,
              quote_size_cap)
    examples:
      - {given: {liquidity_class: 2, reference_price: 21.50 EUR}, expect: 700 shares}
      - {given: {liquidity_class: 3, reference_price: 200.01 EUR}, expect: unknown}

  quote_parameters_weekday:
    title: Day of the week from which newly set spreads and sizes apply
    source: 070/16
    cite: start of validity; also Guide §4.1
    binds: market_maker
    basis: stated
    note: The exchange sets both each week. They hold for a week, until the next are set.
    value: Tuesday
