title: Issuers' reports and notices
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: issuer

rules:
  reporting_half_year_report:
    title: Half-year report in the Prime Standard
    cite: old §51(1), (2), (4), (6)
    duty: The issuer draws up accounts for the first six months; audit is optional, exemptions exist.

  reporting_quarterly_statement:
    title: Quarterly report in the Prime Standard
    cite: old §51(1), (2)
    duty: The issuer draws up full accounts for the first and the third quarter.

  reporting_half_year_period:
    title: Time allowed for the half-year report
    cite: old §51(5)
    stricter: lower
    inputs:
      non_eea:
        title: The issuer of the shares behind a certificate has its seat outside the EU and EEA
        type: boolean
        default: false
    cases:
      - when: non_eea
        value: 3 months
      - value: 2 months
        basis: inferred
        note: >-
          The scan runs "three" and "two" together. Two is read as the old figure, since the
          exception of three months needs a shorter rule.
    examples:
      - given: {non_eea: true}
        expect: 3 months

  reporting_quarterly_period:
    title: Time allowed for the quarterly report
    cite: old §51(5)
    stricter: lower
    inputs:
      non_eea:
        title: The issuer of the shares behind a certificate has its seat outside the EU and EEA
        type: boolean
        default: false
    cases:
      - when: non_eea
        value: 3 months
      - value: 2 months
        basis: inferred
        note: >-
          The scan runs "three" and "two" together. Two is read as the old figure, since the
          exception of three months needs a shorter rule.
    examples:
      - given: {non_eea: false}
        expect: 2 months

  reporting_half_year_deadline:
    title: Last day to send the half-year report to the Board
    cite: old §51(5)
    basis: external
    note: >-
      Time runs from the start of the day after the reporting period (Civil Code §§187(2), 188). A
      deadline on a closed day is not moved.
    formula: last_day_of(next_day(period_end), reporting_half_year_period)
    examples:
      - given: {period_end: 2015-06-30}
        expect: 2015-08-31

  reporting_quarterly_deadline:
    title: Last day to send the quarterly report to the Board
    cite: old §51(5)
    basis: external
    note: >-
      Time runs from the start of the day after the reporting period (Civil Code §§187(2), 188). A
      deadline on a closed day is not moved.
    formula: last_day_of(next_day(period_end), reporting_quarterly_period)
    examples:
      - given: {period_end: 2015-09-30, non_eea: true}
        expect: 2015-12-31

  reporting_language_ok:
    title: The report is in the required languages
    cite: §51(2), §51a(4); old §51(3)
    inputs:
      english: {title: There is an English version, type: boolean}
      german: {title: There is a German version, type: boolean}
      seat_abroad: {title: The issuer has its seat outside Germany, type: boolean}
    all_of:
      english: english
      german: german or seat_abroad
    examples:
      - given: {english: true, german: false, seat_abroad: true}
        expect: true
      - given: {english: true, german: false, seat_abroad: false}
        expect: false
        failures: [german]

  reporting_inside_information:
    title: Inside information in English
    cite: old §54
    note: The wording before the 13th Ordinance cannot be recovered.
    value: unknown
