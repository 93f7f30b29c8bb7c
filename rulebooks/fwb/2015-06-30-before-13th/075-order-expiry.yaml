title: Validity and expiry of orders
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: [participant, exchange]

rules:
  order_max_validity:
    title: Longest life of a good-till-cancelled order
    cite: §73(1) no. 3, (4)
    stricter: lower
    value: 360 days

  order_last_valid_day:
    title: Last day on which the order is valid
    cite: §73(1) no. 3, (3), (4)
    inputs:
      validity:
        title: Validity entered with the order
        one_of: [good_for_day, good_till_cancelled, good_till_date, unspecified]
      entered: {title: Day of entry, type: date}
      until: {title: Day named in a good-till-date order, type: date, default: none}
    requires:
      - validity != "good_till_date" or until is not None and until >= entered
    cases:
      - when: validity == "good_till_cancelled"
        formula: after(entered, order_max_validity)
        basis: external
        note: The day of entry is not counted (Civil Code §§187(1), 188).
      - when: validity == "good_till_date"
        formula: until
        note: The text puts no cap on this day.
      - formula: entered
    examples:
      - given: {validity: good_till_cancelled, entered: 2015-11-30}
        expect: 2016-11-24
      - given: {validity: good_till_date, entered: 2015-11-30, until: 2017-01-31}
        expect: 2017-01-31
      - given: {validity: unspecified, entered: 2015-11-30}
        expect: 2015-11-30

  order_corporate_action_expiry:
    title: Day on which a corporate action ends resting orders
    cite: old §75(1) to (3)
    basis: inferred
    note: §75(1) is printed with two texts; the second is read as the old one, as the numbering shows.
    inputs:
      agm_day: {title: First day of the annual general meeting, type: date, default: none}
    requires:
      - action != "german_dividend" or agm_day is not None
    cases:
      - when: action == "german_dividend"
        cite: old §75(1) no. 1
        formula: next_exchange_day(agm_day)
      - when: action in ["foreign_dividend", "etf_dividend"]
        cite: old §75(1) nos. 2, 3
        formula: next_exchange_day(last_cum_day)
      - when: action in ["rights_issue", "split"]
        cite: old §75(2), (3)
        formula: last_cum_day
      - cite: old §75(1)
        value: unknown
        note: The old heading names changes of ISIN, but no sentence deals with them.
    examples:
      - given: {action: german_dividend, agm_day: 2015-05-22, last_cum_day: 2015-05-22}
        expect: 2015-05-26
        note: The exchange was closed on Whit Monday 2015.
      - given: {action: split, last_cum_day: 2015-11-20}
        expect: 2015-11-20
      - given: {action: isin_change, last_cum_day: 2015-11-20}
        expect: unknown

  order_other_expiry:
    title: Other events that end resting orders
    cite: old §75(4) to (9)
    duty: >-
      Orders end on a suspension, a drawing, a bond's call or maturity, loss of deliverability or
      redenomination in euros, but survive an interruption.

  order_event_expiry:
    title: Day on which an event ends resting orders, or none if they stay
    cite: §75(2) to (7); old §75(4) to (9)
    inputs:
      cause:
        title: What happens to the security
        note: A termination is the end of a bond that is due or called, a convertible or a warrant.
        one_of: [suspension, interruption, drawing, termination, undeliverable, redenomination]
      event_day: {title: Day of the event, type: date}
      last_trading_day: {title: Last trading day before the event, type: date}
      clearly_unexecutable: {title: The orders clearly cannot be executed, type: boolean}
    cases:
      - when: cause == "suspension"
        cite: §75(2); old §75(4)
        formula: event_day
      - when: cause == "interruption"
        cite: §75(3); old §75(5)
        value: none
      - when: cause in ["drawing", "termination", "redenomination"]
        cite: §75(4), (5), (7); old §75(6), (7), (9)
        formula: last_trading_day
      - when: clearly_unexecutable
        cite: §75(6); old §75(8)
        formula: event_day
      - cite: §75(6); old §75(8)
        value: none
    examples:
      - given: {cause: interruption}
        expect: none
      - given: {cause: drawing, event_day: 2015-11-30, last_trading_day: 2015-11-27}
        expect: 2015-11-27
      - given: {cause: undeliverable, event_day: 2015-11-30, clearly_unexecutable: true}
        expect: 2015-11-30
      - given: {cause: undeliverable, clearly_unexecutable: false}
        expect: none
