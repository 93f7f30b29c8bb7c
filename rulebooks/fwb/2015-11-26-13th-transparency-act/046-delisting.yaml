title: Delisting
source: ordinance-13
effective: 2015-11-26
effective_note: >-
  Art. 2(1) ties this text to the Act implementing the Transparency Directive, which took effect on
  2015-11-26 (BGBl. I 2015 p. 2029, Art. 26(1)).
note: >-
  Delisting a security that falls under takeover law needs a ground of the Stock Exchange Act, and
  each ground has its own notice period.

rules:
  delisting_conditions:
    title: When admission may be revoked at the issuer's request
    cite: §46(1), (2), (5), (6)
    duty: >-
      A security under takeover law needs a ground of §39(2) of the Stock Exchange Act. For any
      other, investors must be protected, as by another listing or enough time to sell. The issuer
      proves this, and the Board publishes the revocation at once.

  delisting_notice_period:
    title: Time from publication until a revocation takes effect
    cite: §46(3)
    stricter: higher
    inputs:
      ground:
        title: Ground of the revocation
        note: >-
          The takeover grounds are nos. 1, 2a and 2b of Stock Exchange Act §39(2) sentence 3. A
          domestic listing is one on another German exchange.
        one_of:
          [takeover_1, takeover_2a, takeover_2b, domestic_listing, foreign_listing_only, no_listing]
    table:
      rows: ground
      values:
        takeover_1: 3 exchange days
        takeover_2a: 3 exchange days
        takeover_2b: 3 months
        domestic_listing: 3 exchange days
        foreign_listing_only: 3 months
        no_listing: 6 months
    examples:
      - given: {ground: domestic_listing}
        expect: 3 exchange days

  delisting_shortest_period:
    title: Shortest notice that the Board may allow
    cite: §46(4)
    stricter: higher
    inputs:
      ground:
        title: Ground of the revocation
        note: >-
          The takeover grounds are nos. 1, 2a and 2b of Stock Exchange Act §39(2) sentence 3. A
          domestic listing is one on another German exchange.
        one_of:
          [takeover_1, takeover_2a, takeover_2b, domestic_listing, foreign_listing_only, no_listing]
    cases:
      - when: ground == "foreign_listing_only" and cash_exit
        value: 1 month
      - when: ground == "no_listing" and cash_exit
        value: 3 months
      - when: ground == "takeover_2b" and cash_exit
        formula: delisting_notice_period
        basis: inferred
        note: >-
          The scan's sentence numbers "42" and "53" are read as new 4 and 5, so the period of
          sentence 2 cannot be shortened.
      - formula: delisting_notice_period
    examples:
      - given: {ground: foreign_listing_only, cash_exit: true}
        expect: 1 month
      - given: {ground: takeover_2b, cash_exit: true}
        expect: 3 months

  delisting_effective_date:
    title: Day on which the revocation takes effect
    cite: §46(3)
    dated_by: published
    basis: external
    note: The day of publication is not counted (Civil Code §§187(1), 188).
    formula: after(published, delisting_notice_period)
    examples:
      - given: {ground: takeover_1, published: 2015-12-22}
        expect: 2015-12-29
        note: The exchange days are 23, 28 and 29 December.
