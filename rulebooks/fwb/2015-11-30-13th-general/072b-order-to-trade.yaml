title: Order-to-trade ratio
source: ordinance-13
effective: 2015-11-30

rules:
  order_to_trade_liquidity_provider:
    title: The participant gets the floor for liquidity providers
    cite: Annex to §72b, note 2
    verdict: none
    note: A quote provider counts when it trades structured products.
    cases:
      - when: role == "block_agent"
        value: false
        basis: inferred
        note: Block Agents are read as old wording that the 13th Ordinance strikes.
      - when: role == "specialist"
        value: true
        basis: inferred
        note: The translation's "Professionals" are read as specialists.
      - formula: role in ["designated_sponsor", "quote_provider"]
    examples:
      - given: {role: block_agent}
        expect: false
      - given: {role: designated_sponsor}
        expect: true
