# Published in July, but in force from June.
source: {title: Notice 9/24, published: 2024-07-01}
effective: 2024-06-01

rules:
  min_volume:
    title: Minimum quote volume
    cite: no. 1
    stricter: higher
    table:
      rows: tier
      values: {1: 8000 EUR, 2: 5400 EUR}
