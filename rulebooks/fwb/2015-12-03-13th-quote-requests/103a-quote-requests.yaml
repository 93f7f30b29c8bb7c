title: Quote requests
source: ordinance-13
effective: 2015-12-03
binds: [specialist, participant]
note: A participant may ask the specialist in a structured product for a quote.

rules:
  quote_request_outcome:
    title: Outcome of a quote request to a specialist in structured products
    cite: §103a
    new: true
    basis: inferred
    note: >-
      The section is read as wholly new, since it has a lettered number and a date of its own. Its
      paragraph 7 applies parts of §103, which is not reprinted and so is not tested.
    inputs:
      single_auction: {title: The security trades in a single auction, type: boolean}
      earlier_requests:
        title: Number of the participant's earlier requests that day
        type: number
        whole: true
        from: 0
        default: 0
      max_requests:
        title: Number of requests that the Board permits in a day
        type: number
        whole: true
        from: 0
        default: none
      quoted: {title: The specialist quoted within the Board's time limit, type: boolean}
      order_in_time: {title: The limit order followed within the Board's time limit, type: boolean}
      filled_in_full: {title: It could be filled whole within the Board's time limit, type: boolean}
    cases:
      - when: single_auction
        cite: §103a(8)
        value: not_allowed
      - when: max_requests is not None and earlier_requests >= max_requests
        cite: §103a(6)
        value: not_allowed
      - when: not quoted
        cite: §103a(2)
        value: request_rejected
      - when: not order_in_time
        cite: §103a(3)
        value: order_rejected
      - when: filled_in_full
        cite: §103a(3), (5)
        value: executed
      - cite: §103a(4), (5)
        value: deleted
    examples:
      - given: {single_auction: false, quoted: true, order_in_time: true, filled_in_full: true}
        expect: executed
      - given: {single_auction: false, quoted: true, order_in_time: false, filled_in_full: false}
        expect: order_rejected
      - given: {single_auction: false, earlier_requests: 20, max_requests: 20}
        expect: not_allowed
