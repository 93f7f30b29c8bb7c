title: Reference markets
source: implementation-rules
effective: unknown
binds: [qlp, exchange]

rules:
  reference_quote_binds:
    title: Prices must stay within the reference market's quote
    cite: §2(5)
    verdict: none
    inputs:
      reference_disregarded:
        title: The foreign reference market is being disregarded under §7
        type: boolean
        default: false
    requires:
      - security_type not in ["fund_unit", "etp"] or reference_admitted is not None
    cases:
      - when: security_type == "domestic_equity"
        value: true
      - when: security_type == "foreign_equity"
        cite: §2(5), §7(1)
        formula: not reference_disregarded
      - when: security_type in ["fund_unit", "etp"]
        formula: reference_admitted
      - value: false
        basis: inferred
        note: The text sets no best-price test for a securitised derivative, a participation certificate or a bond, so none is applied.
    examples:
      - given: {security_type: foreign_equity, reference_disregarded: true}
        expect: false
      - given: {security_type: etp, reference_admitted: true}
        expect: true

  price_beyond_reference_quote:
    title: The price lies beyond a side of the reference quote
    cite: §2(5)
    verdict: none
    formula: >-
      reference_bid is not None and price < reference_bid
      or reference_ask is not None and price > reference_ask
    examples:
      - given: {price: 49, reference_bid: 50}
        expect: true

  price_respects_reference_quote:
    title: The price obeys the best-price principle
    cite: §2(5), §7(1)
    note: Widen the reference quote beforehand by any deviation that the Board allows under §6.
    requires:
      - reference_bid is None or reference_ask is None or reference_bid <= reference_ask
      - >-
        security_type not in ["fund_unit", "etp"] or reference_admitted is not None
        or not price_beyond_reference_quote
    cases:
      - when: >-
          security_type in ["fund_unit", "etp"] and reference_admitted is None
          and (reference_bid is None or reference_ask is None)
        value: true
        basis: inferred
        note: With neither an admission nor a whole quote given, no reference market is assumed.
      - when: >-
          (security_type not in ["fund_unit", "etp"] or reference_admitted is not None)
          and not reference_quote_binds
        value: true
      - when: price_beyond_reference_quote
        value: false
      - when: reference_bid is None or reference_ask is None
        value: unknown
        note: The reference quote binds, and the text does not say what holds if it lacks a side.
      - when: price == reference_bid or price == reference_ask
        value: true
        basis: inferred
        note: A price on the reference bid or ask is taken to lie inside the quote.
      - value: true
    examples:
      - given: {security_type: domestic_equity, price: 50.1, reference_bid: 50, reference_ask: 50.1}
        expect: true
      - given: {security_type: foreign_equity, price: 49.9, reference_bid: 50, reference_ask: 50.1}
        expect: false
      - given: {security_type: domestic_equity, price: 50, reference_bid: 50}
        expect: unknown
      - given: {security_type: bond, price: 99}
        expect: true

  reference_market_proposal_is_substantiated:
    title: The QLP's proposal of a maximum deviation from foreign quotes gives all its reasons
    cite: §6
    binds: qlp
    note: >-
      The proposal is due with the application for a foreign reference market, or when the Board
      asks. It does not bind the Board.
    inputs:
      exchange_rate_risk: {title: It addresses currency risk, type: boolean}
      trading_and_settlement: {title: It addresses how trading and settlement differ, type: boolean}
      transaction_costs: {title: It addresses how transaction costs differ, type: boolean}
      default_risk: {title: It addresses default risk, type: boolean}
      other_risks_and_costs: {title: It addresses the other risks and costs, type: boolean}
    all_of:
      exchange_rate_risk: {formula: exchange_rate_risk, cite: §6 no. 1}
      trading_and_settlement: {formula: trading_and_settlement, cite: §6 no. 2}
      transaction_costs: {formula: transaction_costs, cite: §6 no. 3}
      default_risk: {formula: default_risk, cite: §6 no. 4}
      other_risks_and_costs: {formula: other_risks_and_costs, cite: §6 no. 5}
    examples:
      - given:
          exchange_rate_risk: true
          trading_and_settlement: true
          transaction_costs: false
          default_risk: true
          other_risks_and_costs: true
        expect: false
        failures: [transaction_costs]

  reference_market_may_be_disregarded:
    title: A foreign reference market may be disregarded
    cite: §7(1)
    inputs:
      circumstance:
        title: What is happening on the reference market
        one_of: [government_trading_ban, short_selling_ban, other, none]
    cases:
      - when: circumstance in ["government_trading_ban", "short_selling_ban"]
        value: true
        basis: inferred
        note: Naming a listed ban asserts that it makes that market impossible or very risky to use.
      - when: circumstance == "other"
        value: unknown
        note: The two bans are only examples; any other ground calls for judgement.
      - value: false
    examples:
      - given: {circumstance: government_trading_ban}
        expect: true
      - given: {circumstance: other}
        expect: unknown
      - given: {circumstance: none}
        expect: false

  reference_market_exception_notice:
    title: Notice of disregarding a reference market
    cite: §7(2)
    binds: qlp
    duty: The Board is told promptly when such a period begins and when it ends.
