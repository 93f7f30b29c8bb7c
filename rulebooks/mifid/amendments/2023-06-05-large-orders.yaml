title: Large orders
source: 2023/944
effective: 2023-06-05
binds: [venue, authority]
note: >-
  An ETF order must be three times as big to be large in scale, annual turnovers apply from the
  first Monday of April, and the rate for other currencies is laid down.

rules:
  etf_large_in_scale_threshold:
    title: Smallest ETF order that is large in scale
    cite: Art. 1(4) (RTS 1 Art. 7(2))
    stricter: higher
    value: 3000000 EUR

  annual_turnover_day:
    title: Day on which the annual turnovers change
    cite: Art. 1(7)(a) (RTS 1 Art. 17(2))
    binds: [member, venue, authority]
    value: first Monday of April

  threshold_conversion:
    title: Thresholds in other currencies
    cite: Art. 1(7)(b) (RTS 1 Art. 17(7))
    new: true
    duty: >-
      For an instrument in another currency, the threshold is converted at the European Central
      Bank's reference rate of the last 31 December.
