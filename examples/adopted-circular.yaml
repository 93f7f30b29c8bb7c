# yaml-language-server: $schema=../fwbrules/loading/schema.json
source: {title: Circular 901/26 (invented), published: 2026-02-02}
effective: 2026-03-02
adopted: true
note: The minimum quote volume of class 2 rises from 7500 EUR to 8000 EUR.

rules:
  min_quote_volume:
    title: Minimum quote volume
    cite: no. 1
    stricter: higher
    cases:
      - when: product != 'equity'
        value: unknown
      - table:
          rows: liquidity_class
          values: {1: 10000 EUR, 2: 8000 EUR, 3: 5000 EUR, 4: 10000 EUR}
    examples:
      - {given: {liquidity_class: 2}, expect: 8000 EUR}
