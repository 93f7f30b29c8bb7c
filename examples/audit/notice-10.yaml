source: {title: Notice 10/24, published: 2024-07-15}
effective: 2024-06-01
corrects: Notice 9/24

rules:
  min_volume:
    title: Minimum quote volume
    cite: no. 1
    stricter: higher
    note: Notice 9/24 printed 5400 EUR for 4500 EUR.
    table:
      rows: tier
      values: {1: 8000 EUR, 2: 4500 EUR}
