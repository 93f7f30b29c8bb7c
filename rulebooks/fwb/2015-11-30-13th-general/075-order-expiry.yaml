title: Validity and expiry of orders
source: ordinance-13
effective: 2015-11-30
note: A corporate action ends resting orders with the last trading day that carries the claim.

rules:
  order_corporate_action_expiry:
    title: Day on which a corporate action ends resting orders
    cite: §75(1)
    basis: inferred
    note: >-
      §75(1) is printed with two texts, and the first is read as the new one; orders end with the
      cum-day, the start of the ex-day being only a backstop.
    cases:
      - when: action == "isin_change"
        cite: §75(1) sentence 2
        formula: last_cum_day
        note: Here that is the last trading day under the old ISIN.
      - cite: §75(1) sentence 1
        formula: last_cum_day
        note: Only if the Board has learnt of the action.
    examples:
      - given: {action: german_dividend, last_cum_day: 2015-12-04}
        expect: 2015-12-04

  order_other_expiry:
    title: Other events that end resting orders
    cite: §75(2) to (7)
    duty: >-
      Orders end on a suspension, a drawing, a bond's call or maturity, loss of deliverability or
      redenomination in euros, but survive an interruption.
