title: Delisting
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: [issuer, exchange]

rules:
  delisting_conditions:
    title: When admission may be revoked at the issuer's request
    cite: old §46(1), (4), (5)
    duty: >-
      Investors must be protected, as by another listing or enough time to sell; the issuer proves
      this, and the Board publishes the revocation at once.

  delisting_notice_period:
    title: Time from publication until a revocation takes effect
    cite: old §46(2)
    note: The scan runs new and old numbers together, new first.
    stricter: higher
    inputs:
      ground:
        title: Ground of the revocation
        note: A domestic listing is one on another German exchange.
        one_of: [domestic_listing, foreign_listing_only, no_listing]
    cases:
      - when: ground == "domestic_listing"
        value: 0 days
        basis: inferred
        note: The scan prints both three exchange days and immediate effect; the second is read as the old wording.
      - when: ground == "foreign_listing_only"
        value: 3 months
      - value: 6 months
    examples:
      - given: {ground: domestic_listing}
        expect: 0 days

  delisting_shortest_period:
    title: Shortest notice that the Board may allow
    cite: old §46(3)
    stricter: higher
    inputs:
      ground:
        title: Ground of the revocation
        note: A domestic listing is one on another German exchange.
        one_of: [domestic_listing, foreign_listing_only, no_listing]
    cases:
      - when: ground == "foreign_listing_only" and cash_exit
        value: 1 month
      - when: ground == "no_listing" and cash_exit
        value: 3 months
      - formula: delisting_notice_period
    examples:
      - given: {ground: no_listing, cash_exit: true}
        expect: 3 months
      - given: {ground: no_listing, cash_exit: false}
        expect: 6 months

  delisting_effective_date:
    title: Day on which the revocation takes effect
    cite: old §46(2)
    dated_by: published
    basis: external
    note: The day of publication is not counted (Civil Code §§187(1), 188).
    formula: after(published, delisting_notice_period)
    examples:
      - given: {ground: domestic_listing, published: 2015-11-25}
        expect: 2015-11-25
