title: Setting the liquidity band
source: 2023/960
effective: 2023-06-05
note: The annual liquidity bands, and with them the ticks, change on the first Monday of April instead of 1 April.

rules:
  annual_band_day:
    title: Day on which the annual bands change
    cite: Art. 1 (RTS 11 Art. 3(4))
    note: Even if that is Easter Monday.
    value: first Monday of April
