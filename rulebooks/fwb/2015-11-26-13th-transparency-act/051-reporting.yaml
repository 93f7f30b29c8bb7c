title: Issuers' reports and notices
source: ordinance-13
effective: 2015-11-26
effective_note: >-
  Art. 2(1) ties this text to the Act implementing the Transparency Directive, which took effect on
  2015-11-26 (BGBl. I 2015 p. 2029, Art. 26(1)).
note: >-
  A quarterly statement replaces the full quarterly report, and the time allowed for reports no
  longer depends on the issuer's seat.

rules:
  reporting_half_year_report:
    title: Half-year report in the Prime Standard
    cite: §51(1), (3), (5)
    duty: >-
      The issuer draws up a financial report for the first six months; audit is optional,
      exemptions exist.

  reporting_quarterly_statement:
    title: Quarterly report in the Prime Standard
    cite: §51a(1) to (3), (6), (7)
    duty: >-
      For the first and the third quarter the issuer gives a statement on key events, its position,
      its results and any changed forecast; a full quarterly report serves instead.

  reporting_half_year_period:
    title: Time allowed for the half-year report
    cite: §51(4)
    stricter: lower
    value: 3 months

  reporting_quarterly_period:
    title: Time allowed for the quarterly report
    cite: §51a(5)
    stricter: lower
    value: 2 months

  reporting_half_year_deadline:
    title: Last day to send the half-year report to the Board
    cite: §51(4)
    basis: external
    note: >-
      Time runs from the start of the day after the reporting period (Civil Code §§187(2), 188). A
      deadline on a closed day is not moved.
    formula: last_day_of(next_day(period_end), reporting_half_year_period)
    examples:
      - given: {period_end: 2015-09-30}
        expect: 2015-12-31

  reporting_quarterly_deadline:
    title: Last day to send the quarterly report to the Board
    cite: §51a(5)
    basis: external
    note: >-
      Time runs from the start of the day after the reporting period (Civil Code §§187(2), 188). A
      deadline on a closed day is not moved.
    formula: last_day_of(next_day(period_end), reporting_quarterly_period)
    examples:
      - given: {period_end: 2015-09-30}
        expect: 2015-11-30

  reporting_inside_information:
    title: Inside information in English
    cite: §54
    duty: The issuer makes each ad hoc disclosure in English at the same time.
