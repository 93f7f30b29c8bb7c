# An invented draft with three slips, to show what `fwbrules lint` finds.
source: {title: Circular 900/26 (invented)}
effective: 2026-03-02

rules:
  min_quote_volume:
    title: Minimum quote volume
    cite: no. 2
    table:
      rows: liquidity_class
      values: {1: 10000 EUR, 2: 7500 EUR, 3: 6000 EUR}

  quote_is_tight:
    title: The quote is within the maximum spread
    cite: no. 3
    formula: ask - bid <= max_spread

  max_entry_delay:
    title: Latest entry of a quote after the call starts
    cite: no. 4
    value: 45 s
    examples:
      - {expect: 30 s}
