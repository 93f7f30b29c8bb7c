title: Setting the liquidity band
source: rts11
effective: 2018-01-03
binds: authority
note: The competent authority publishes how often each share trades, once a year and for each new share.

rules:
  transactions_publication:
    title: Annual publication of the number of transactions
    cite: Art. 3(1)
    note: The first was due in 2019.
    duty: >-
      By 1 March each year, the competent authority of the most relevant market has the average
      daily number of transactions there published, for each share and depositary receipt.

  transactions_counted:
    title: Transactions that count
    cite: Art. 3(2)
    duty: >-
      The figure covers the venue's trades of the last calendar year, or of the part in which the
      instrument traded and was not suspended. Reference price trades, negotiated trades and trades
      above the large-in-scale threshold under that waiver are left out.

  late_listing_day:
    title: Day from which a new instrument gets no annual band
    cite: Art. 3(3)
    basis: inferred
    note: The text leaves out the year's last four weeks, which are read as its last 28 days.
    value: fourth day of December

  annual_band_calculated:
    title: The year of the first trading day yields an annual band
    cite: Art. 3(3)
    verdict: none
    formula: first_trading_day < day_in_year(late_listing_day, first_trading_day)
    examples:
      - {given: {first_trading_day: 2020-12-03}, expect: true}
      - {given: {first_trading_day: 2020-12-04}, expect: false}

  annual_band_day:
    title: Day on which the annual bands change
    cite: Art. 3(4)
    binds: venue
    value: first day of April

  band_start:
    title: Day from which a published band applies
    cite: Art. 3(4) to (6), 4
    dated_by: published_on
    binds: venue
    cases:
      - when: publication != 'annual'
        formula: published_on
        cite: Art. 3(5), (6), 4
      - when: published_on < day_in_year(annual_band_day, published_on)
        formula: day_in_year(annual_band_day, published_on)
        cite: Art. 3(4)
      - formula: day_in_year(annual_band_day, next_year(published_on))
        cite: Art. 3(4)
        note: As the text reads, a late publication waits for the next year.
    examples:
      - {given: {published_on: 2021-03-01}, expect: 2021-04-01}
      - {given: {published_on: 2021-04-01}, expect: 2022-04-01}
      - {given: {published_on: 2021-07-30, publication: first_weeks}, expect: 2021-07-30}

  transactions_estimate:
    title: Estimate for a new instrument
    cite: Art. 3(5)
    duty: >-
      Before a share or depositary receipt first trades, the venue's competent authority publishes
      an estimate of its daily transactions, from its own past and from similar instruments. That
      holds until the figure of the first weeks is out.

  first_weeks_figure:
    title: Figure of the first weeks
    cite: Art. 3(6)
    duty: >-
      The same authority has the daily transactions of the first four weeks published. That figure
      holds until an annual one replaces it.

  first_weeks_period:
    title: Time allowed for publishing the figure of the first weeks
    cite: Art. 3(6)
    stricter: lower
    value: 6 weeks

  first_weeks_deadline:
    title: Last day for publishing the figure of the first weeks
    cite: Art. 3(6)
    formula: after(first_trading_day, first_weeks_period)
    examples:
      - {given: {first_trading_day: 2021-07-01}, expect: 2021-08-12}

  average_daily_transactions:
    title: Average daily number of transactions
    cite: Art. 3(7)
    note: It is not rounded.
    unit: trades
    formula: total_transactions / trading_days
    examples:
      - {given: {total_transactions: 149900, trading_days: 250}, expect: 599.6 trades}

  corporate_action_band:
    title: Band after a corporate action
    cite: Art. 4
    duty: >-
      If the competent authority thinks that a corporate action may move an instrument into another
      band, it sets and publishes the band anew, as for a new instrument.
