# yaml-language-server: $schema=../fwbrules/loading/schema.json
source: {title: Circular 900/26 (invented), published: 2026-01-15}
effective: 2026-03-02

rules:
  max_spread:
    title: Maximum spread
    cite: no. 1
    stricter: lower
    cases:
      - when: product != 'equity'
        value: unknown
      - table:
          rows: reference_price
          columns: {liquidity_class: [1, 2, 3, 4]}
          values:
            below 1.00 EUR: [0.10 EUR, 0.10 EUR, 0.10 EUR, 0.10 EUR]
            below 1.60 EUR: [10 %,     10 %,     10 %,     10 %]
            below 2.40 EUR: [0.16 EUR, 10 %,     10 %,     0.16 EUR]
            below 3.20 EUR: [0.16 EUR, 0.24 EUR, 10 %,     0.16 EUR]
            below 8.00 EUR: [0.16 EUR, 0.24 EUR, 0.32 EUR, 0.16 EUR]
            otherwise:      [200 bp,   2.5 %,    4 %,      2 %]
    examples:
      - {given: {liquidity_class: 2, reference_price: 21.50 EUR}, expect: 2.5 %}

  min_quote_volume:
    title: Minimum quote volume
    cite: no. 2
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
      - table:
          rows: liquidity_class
          values: {1: 10000 EUR, 2: 7500 EUR, 3: 6000 EUR, 4: 10000 EUR}
