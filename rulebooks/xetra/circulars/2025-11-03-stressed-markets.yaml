title: Valid quotes
source: 049/25
effective: 2025-11-03
note: >-
  In a stressed market a sponsor may quote twice its maximum spread, and ratings lose the "e" for
  Xetra EnLight. Exceptional circumstances suspend the measurement in shares and ETPs; no rule here
  detects them, so measure them as excused time.

rules:
  sponsor_stress_factor:
    title: Factor on a Designated Sponsor's maximum spread in a stressed market
    cite: stressed markets
    note: The minimum size stays as it is.
    stricter: lower
    value: 2

  market_maker_stress_factor:
    title: Factor on a Market Maker's maximum spread in a stressed market
    cite: Market Makers
    stricter: lower
    value: 2

  enlight_mark_in_use:
    title: A rating can carry an "e" for Xetra EnLight
    cite: rating
    verdict: none
    value: false
