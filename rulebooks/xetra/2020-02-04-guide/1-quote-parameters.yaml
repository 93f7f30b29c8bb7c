title: Quote parameters
source: guide
effective: 2020-02-04
announced: 2019-12-19
effective_note: The date is that of Circular 085/19.
note: >-
  Most spreads narrow, classes 2 and 3 need half the volume, and quote sizes are no longer rounded up to
  100 shares.

rules:
  max_spread:
    title: Maximum spread
    cite: §4.2
    note: A percentage is of the bid. At exactly 8.00 EUR the report description is silent; the guide decides.
    stricter: lower
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets it for each ETF and ETP.
      - table:
          rows: reference_price
          columns: {liquidity_class: [1, 2, 3, 4]}
          values:
            from 8.00 EUR: [2 %,      3 %,      4 %,      2 %]
            from 3.20 EUR: [0.16 EUR, 0.24 EUR, 0.32 EUR, 0.16 EUR]
            from 2.40 EUR: [0.16 EUR, 0.24 EUR, 10 %,     0.16 EUR]
            from 1.60 EUR: [0.16 EUR, 10 %,     10 %,     0.16 EUR]
            from 1.00 EUR: [10 %,     10 %,     10 %,     10 %]
            otherwise:     [0.10 EUR, 0.10 EUR, 0.10 EUR, 0.10 EUR]
    examples:
      - {given: {liquidity_class: 2, reference_price: 8.00 EUR}, expect: 3 %}
      - {given: {liquidity_class: 2, reference_price: 7.99 EUR}, expect: 0.24 EUR}

  min_quote_volume:
    title: Minimum quote volume
    cite: §4.3
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets the size for each ETF and ETP.
      - table:
          rows: liquidity_class
          values: {1: 10000 EUR, 2: 7500 EUR, 3: 5000 EUR, 4: 10000 EUR}
    examples:
      - {given: {product: etf, liquidity_class: 2}, expect: unknown}
      - {given: {liquidity_class: 2}, expect: 7500 EUR}

  quote_size_cap:
    title: Largest quote size that is ever required
    cite: §4.3
    note: The footnote of §4.6 puts the smallest cap in class 1, a slip for class 3.
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets the size for each ETF and ETP.
      - table:
          rows: liquidity_class
          values: {1: 4000 shares, 2: 3000 shares, 3: 2000 shares, 4: 4000 shares}
    examples:
      - {given: {product: etf, liquidity_class: 2}, expect: unknown}
      - {given: {liquidity_class: 3}, expect: 2000 shares}

  min_quote_size:
    title: Minimum quote size
    cite: §4.3
    note: Rounded up to a whole share, whatever the price.
    unit: shares
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
        note: The exchange sets it for each ETF and ETP.
      - formula: min(ceil(min_quote_volume / reference_price), quote_size_cap)
    examples:
      - given: {liquidity_class: 2, reference_price: 21.50 EUR}
        expect: 349 shares
        note: The guide's own example.
      - {given: {liquidity_class: 1, reference_price: 2.49 EUR}, expect: 4000 shares}

repeals:
  quote_size_step: §4.3
  high_price_factor: §4.3; Circular 085/19 ends the relief
