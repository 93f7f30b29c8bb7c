title: Large orders
source: 2025/1246
effective: 2026-03-02
note: >-
  An instrument that first trades on any day of December gets no annual turnover for that year, and
  an estimate also looks at the issuer's other instruments.

rules:
  turnover_late_listing_day:
    title: Day from which a new instrument gets no annual turnover
    cite: Art. 2(5)(a) (RTS 1 Art. 7(4))
    value: first day of December

  turnover_estimate:
    title: Estimate of a new instrument's turnover
    cite: Art. 2(5)(b) (RTS 1 Art. 7(6))
    duty: >-
      Before an instrument first trades in the Union, the competent authority publishes an estimate
      of its turnover, from its own past, from the issuer's earlier or similar instruments, and from
      other similar ones.

  turnover_publication:
    title: Annual publication of the turnover
    cite: Art. 2(13)(a) (RTS 1 Art. 17(1), (3))
    duty: >-
      By 1 March each year the competent authority and ESMA have each instrument's average daily
      turnover published, and the authority keeps the figure up to date.
