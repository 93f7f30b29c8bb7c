title: Assignment and deadlines
source: guide
effective: 2020-02-04
announced: 2020-02-01  # the date on its pages
effective_note: The date is that of Circular 085/19.
binds: sponsor

rules:
  application_deadline:
    title: Latest application for a start on the next exchange day
    cite: §7
    value: 14:00

  assignment_start:
    title: Earliest start of a mandate
    cite: §7
    cases:
      - when: is_exchange_day(applied_at) and time_of(applied_at) <= application_deadline
        formula: next_exchange_day(applied_at)
      - formula: next_exchange_day(next_exchange_day(applied_at))
        basis: inferred
        note: An application after the deadline, or on a closed day, is read as made on the next exchange day.
    examples:
      - {given: {applied_at: "2021-01-08T14:00:00"}, expect: 2021-01-11}
      - {given: {applied_at: "2021-01-08T14:00:01"}, expect: 2021-01-12}

  termination_notice:
    title: Notice for ending a mandate
    cite: §8, Exchange Rules §81(4)
    stricter: higher
    value: 10 exchange days

  termination_date:
    title: Day on which a mandate ends after notice
    cite: §8, Exchange Rules §81(4)
    formula: after(notice_date, termination_notice)
    examples:
      - {given: {notice_date: 2021-12-17}, expect: 2022-01-04}

  recommissioning_wait:
    title: Regular wait before a new mandate in the same security
    cite: §8, Exchange Rules §81(5), (6)
    note: The text asks for an adequate wait and sets these as the regular case.
    stricter: higher
    table:
      rows: terminated_by
      values: {sponsor: 20 exchange days, exchange: 60 exchange days}
    examples:
      - {given: {terminated_by: exchange}, expect: 60 exchange days}

  earliest_recommissioning:
    title: First day of a new mandate, in the regular case
    cite: §8, Exchange Rules §81(5), (6)
    formula: next_exchange_day(after(terminated_on, recommissioning_wait))
    examples:
      - {given: {terminated_on: 2021-03-19, terminated_by: sponsor}, expect: 2021-04-21}

  record_retention:
    title: Least time for which a Market Maker keeps records
    cite: §8, Exchange Rules §80(5)
    binds: market_maker
    stricter: higher
    value: 5 years

  records_kept_until:
    title: Day until which a record is kept
    cite: §8, Exchange Rules §80(5)
    binds: market_maker
    formula: after(record_date, record_retention)
    examples:
      - {given: {record_date: 2024-02-29}, expect: 2029-02-28}
