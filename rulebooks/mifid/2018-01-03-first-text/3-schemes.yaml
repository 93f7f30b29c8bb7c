title: Market making schemes
source: rts8
effective: 2018-01-03
binds: venue
note: For liquid shares, ETFs and equity derivatives, a venue must offer incentives on equal terms.

rules:
  scheme_required:
    title: The venue must have a market making scheme
    cite: Art. 5
    verdict: none
    note: Depositary receipts are not listed.
    formula: >-
      product in ['equity', 'etf', 'equity_derivative', 'index_derivative']
      and continuous_order_book and liquid_market
    examples:
      - {given: {continuous_order_book: true, liquid_market: true}, expect: true}
      - {given: {product: etf, continuous_order_book: true, liquid_market: false}, expect: false}
      - {given: {product: depositary_receipt}, expect: false}

  scheme_incentives:
    title: Incentives of a scheme
    cite: Art. 6(1), (3)
    duty: >-
      The scheme states its incentives, and the presence, size and spread that earn them: for
      stressed markets, with regard to their added risk, and for normal markets if it offers any
      there. Those for normal markets may be kept for the best performers.

  stressed_market_parameters:
    title: What a stressed market is
    cite: Art. 6(2)
    duty: >-
      The venue defines a stressed market by sharp short-term moves of price and volume. The restart
      after a volatility interruption always counts as one.

  scheme_publication:
    title: Publication of a scheme
    cite: Art. 7(1)
    duty: The venue's website shows each scheme's terms, the firms that have signed, and their instruments.

  scheme_notice_period:
    title: Shortest notice of a change to a scheme
    cite: Art. 7(2)
    stricter: higher
    value: 1 month

  earliest_scheme_change:
    title: Earliest day on which a change to a scheme may apply
    cite: Art. 7(2)
    note: A month that lacks the same-numbered day ends on its last.
    formula: after(notice_date, scheme_notice_period)
    examples:
      - {given: {notice_date: 2021-07-30}, expect: 2021-08-30}
      - {given: {notice_date: 2021-01-31}, expect: 2021-02-28}

  equal_incentives:
    title: Equal incentives
    cite: Art. 7(3)
    duty: Participants that do equally well in presence, size and spread get the same incentives.

  open_scheme:
    title: Access to a scheme
    cite: Art. 7(4)
    duty: The venue sets no cap on the number of participants, but may tie the incentives to thresholds fixed in advance.

  scheme_monitoring:
    title: Monitoring of a scheme
    cite: Art. 7(5)
    duty: The venue checks all the time that the participants keep to the scheme.

  stressed_market_notice:
    title: Notice of a stressed market
    cite: Art. 7(6)
    duty: The venue has a way to tell all participants of a stressed market, over channels that they reach easily.
