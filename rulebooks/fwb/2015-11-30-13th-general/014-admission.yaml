title: Admission to trading
source: ordinance-13
effective: 2015-11-30
note: An uncleared trade of a firm with itself may be settled in-house, and then needs no margin.

rules:
  admission_settlement:
    title: Settlement and clearing
    cite: §14(2), (3), §115
    basis: inferred
    note: The sentences on settling in-house are read as inserted by the 13th Ordinance.
    duty: >-
      The firm settles through a recognised depository, and clears the securities that the Board
      names at Eurex Clearing. It may settle an uncleared trade with itself in-house.

  admission_margin_required:
    title: The firm must provide margin to the exchange
    cite: §14(4)
    verdict: none
    inputs:
      internalised: {title: The firm is on both sides and settles the trade in-house, type: boolean}
    cases:
      - when: ccp_margined
        value: false
      - when: internalised
        cite: §14(4) sentence 2
        value: false
        basis: inferred
        note: The exception for trades settled in-house is read as inserted by the 13th Ordinance.
      - value: true
    examples:
      - given: {ccp_margined: false, internalised: true}
        expect: false
      - given: {ccp_margined: false, internalised: false}
        expect: true
