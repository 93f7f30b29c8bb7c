title: Tick sizes
source: 2024/790
effective: 2025-09-29
binds: venue
note: For certain shares whose main market is in a third country, a regulated market may use that market's tick.

rules:
  third_country_tick:
    title: Tick of a market in a third country
    cite: Art. 1(8), 2(1) (MiFID II Art. 49(2))
    new: true
    basis: inferred
    note: >-
      The day is the deadline for national law, which may have come earlier or later. Germany's
      Exchange Act §26b lacked this on 2025-12-25, and had it by 2026-02-15.
    duty: >-
      A regulated market may use the tick of a share's most relevant market if that is in a third
      country, and the share has an ISIN from outside the EEA or trades on a third-country venue in
      the local or another non-EEA currency.
