title: Exceptions to the QLP's duties
source: implementation-rules
effective: unknown
binds: [qlp, exchange]

rules:
  qlp_duties_excused:
    title: The QLP is excused from its duties
    cite: §5(1)
    verdict: none
    binds: qlp
    inputs:
      circumstance:
        title: What hinders the QLP
        one_of:
          - technical_failure
          - extraordinary_market_movement
          - economic_or_political_disruption
          - delivery_problems
          - data_unavailable
          - prices_not_firm
          - other
          - none
    cases:
      - when: circumstance == "none"
        value: false
      - when: circumstance == "other"
        value: unknown
        note: The listed grounds are only examples; any other calls for judgement.
      - value: true
        cite: §5(1) nos. 1 to 4
        basis: inferred
        note: Naming a listed ground asserts that it is grave enough to make compliance unreasonable.
    examples:
      - given: {circumstance: data_unavailable}
        expect: true
      - given: {circumstance: other}
        expect: unknown
      - given: {circumstance: none}
        expect: false

  qlp_interruption_threshold:
    title: Longest interruption that need not be notified
    cite: §5(2) sentence 1
    binds: qlp
    stricter: lower
    value: 15 minutes

  qlp_interruption_must_be_notified:
    title: The interruption must be notified to the Board
    cite: §5(2) sentence 1
    verdict: none
    binds: qlp
    inputs:
      duration: {title: Length of the interruption, unit: minutes, from: 0}
      duties_prevented: {title: It keeps the QLP from its duties, type: boolean}
    formula: duration > qlp_interruption_threshold and duties_prevented
    examples:
      - given: {duration: 15 minutes, duties_prevented: true}
        expect: false
      - given: {duration: 901 s, duties_prevented: true}
        expect: true

  qlp_interruption_publication_period:
    title: Shortest time for which an interruption is published
    cite: §5(2) sentence 4
    binds: exchange
    note: The text does not say when the period starts.
    stricter: higher
    value: 5 exchange days

  qlp_interruption_notices:
    title: Notices of an interruption
    cite: §5(2)
    duty: >-
      The QLP tells the Board promptly, and again once QLP A can resume, naming the securities; the
      Board may post the interruption online.

  qlp_waiver_max_period:
    title: Longest waiver of the QLP's duties
    cite: §10 sentence 2
    note: A waiver can be granted again.
    stricter: lower
    value: 1 year

  qlp_waiver_may_include_anniversary:
    title: A waiver may last through the anniversary of its first day
    cite: §10 sentence 2
    verdict: none
    basis: inferred
    note: The first and the last day both count, so the waiver ends before its anniversary.
    value: false

  qlp_waiver_is_allowed:
    title: The Board may waive the QLP's duties
    cite: §10
    note: >-
      Which duties is open. The section stands in the part on funds and ETPs, yet points to §6,
      which concerns foreign equities.
    inputs:
      phase: {title: Trading phase to be covered, one_of: [early, main, late]}
      applied: {title: The waiver was applied for, type: boolean}
      first_day: {title: First day of the waiver, type: date}
      last_day: {title: Last day of the waiver, type: date}
    requires:
      - first_day <= last_day
    all_of:
      applied: applied
      phase: phase in ["early", "late"]
      length: >-
        qlp_waiver_may_include_anniversary
        if last_day == next_day(last_day_of(first_day, qlp_waiver_max_period))
        else last_day <= last_day_of(first_day, qlp_waiver_max_period)
    examples:
      - given: {phase: late, applied: true, first_day: 2020-02-29, last_day: 2021-02-28}
        expect: true
      - given: {phase: main, applied: true, first_day: 2021-02-01, last_day: 2022-02-01}
        expect: false
        failures: [phase, length]
