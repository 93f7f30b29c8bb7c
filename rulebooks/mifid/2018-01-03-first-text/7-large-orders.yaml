title: Large orders
source: rts1
effective: 2018-01-03
binds: authority
note: An order is large in scale from a value that follows the instrument's turnover; for ETFs it is fixed.

rules:
  etf_large_in_scale_threshold:
    title: Smallest ETF order that is large in scale
    cite: Art. 7(2)
    binds: [venue, authority]
    stricter: higher
    value: 1000000 EUR

  large_in_scale_threshold:
    title: Smallest order that is large in scale
    cite: Art. 7(1), (2), Annex II
    binds: [venue, authority]
    stricter: higher
    cases:
      - when: product in ['equity', 'depositary_receipt']
        cite: Art. 7(1), Annex II, Table 1
        table:
          rows: average_daily_turnover
          values:
            from 100000000 EUR: 650000 EUR
            from 50000000 EUR:  500000 EUR
            from 25000000 EUR:  400000 EUR
            from 5000000 EUR:   300000 EUR
            from 1000000 EUR:   200000 EUR
            from 500000 EUR:    100000 EUR
            from 100000 EUR:    60000 EUR
            from 50000 EUR:     30000 EUR
            otherwise:          15000 EUR
      - when: product == 'certificate'
        cite: Art. 7(1), Annex II, Table 2
        table:
          rows: average_daily_turnover
          values:
            from 50000 EUR: 30000 EUR
            otherwise:      15000 EUR
      - when: product == 'etf'
        formula: etf_large_in_scale_threshold
        cite: Art. 7(2)
      - value: unknown
        note: Other products lie outside RTS 1.
    examples:
      - {given: {average_daily_turnover: 5000000}, expect: 300000 EUR}
      - {given: {average_daily_turnover: 4999999.99}, expect: 200000 EUR}
      - {given: {product: certificate, average_daily_turnover: 5000000}, expect: 30000 EUR}
      - {given: {product: etp}, expect: unknown}

  large_in_scale:
    title: The order is large in scale
    cite: Art. 7(1), (2)
    verdict: none
    binds: [venue, authority]
    formula: order_value >= large_in_scale_threshold
    examples:
      - {given: {order_value: 15000, average_daily_turnover: 49999}, expect: true}
      - {given: {order_value: 15000, average_daily_turnover: 50000}, expect: false}

  turnover_calculation:
    title: Calculation of the turnover
    cite: Art. 7(3), (4), 17(4)
    duty: >-
      The competent authority works out the average daily turnover from all trades in the Union, on
      and off venues, over the last calendar year, or the part in which the instrument traded and
      was not suspended.

  turnover_late_listing_day:
    title: Day from which a new instrument gets no annual turnover
    cite: Art. 7(4)
    basis: inferred
    note: The text leaves out the year's last four weeks, which are read as its last 28 days.
    value: fourth day of December

  annual_turnover_calculated:
    title: The year of the first trading day yields an annual turnover
    cite: Art. 7(4)
    verdict: none
    formula: first_trading_day < day_in_year(turnover_late_listing_day, first_trading_day)
    examples:
      - {given: {first_trading_day: 2020-12-03}, expect: true}
      - {given: {first_trading_day: 2020-12-04}, expect: false}

  waiver_after_partial_execution:
    title: A large order that is partly executed
    cite: Art. 7(5)
    binds: [venue, authority]
    duty: >-
      An order that was large on entry keeps its waiver when executions take it below the threshold,
      as long as its price and other terms of execution stay as they are.

  turnover_estimate:
    title: Estimate of a new instrument's turnover
    cite: Art. 7(6)
    duty: >-
      Before an instrument first trades in the Union, the competent authority has an estimate of its
      turnover published, from its own past and from similar instruments.

  first_weeks_turnover:
    title: Turnover of the first weeks
    cite: Art. 7(7) to (9)
    duty: >-
      The estimate holds for the first six weeks. Within them the competent authority has the
      turnover of the first four published, which then holds until an annual figure applies.

  average_daily_turnover:
    title: Average daily turnover
    cite: Art. 7(10)
    note: The trading days are those of the most relevant market. It is not Xetra's smoothed turnover.
    unit: EUR
    formula: total_turnover / trading_days
    examples:
      - {given: {total_turnover: 1270000000, trading_days: 254}, expect: 5000000 EUR}

  turnover_publication:
    title: Annual publication of the turnover
    cite: Art. 17(1), (3)
    duty: >-
      By 1 March each year the competent authority has each instrument's average daily turnover
      published, and it keeps the figure up to date.

  turnover_use:
    title: Use of the published turnover
    cite: Art. 17(2)
    binds: [member, venue, authority]
    duty: >-
      Authorities, venues and firms take the published turnover to decide which orders are large in
      scale, for a year from the annual change. An update within that year takes its place.

  annual_turnover_day:
    title: Day on which the annual turnovers change
    cite: Art. 17(2)
    binds: [member, venue, authority]
    value: first day of April

  turnover_start:
    title: Day from which an annual turnover applies
    cite: Art. 17(2)
    dated_by: published_on
    binds: [member, venue, authority]
    note: It lies in the year of publication, even if that came later.
    formula: day_in_year(annual_turnover_day, published_on)
    examples:
      - {given: {published_on: 2021-03-01}, expect: 2021-04-01}
      - {given: {published_on: 2021-04-20}, expect: 2021-04-01}
