title: Admission to trading
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: participant

rules:
  admission_min_equity:
    title: Least equity of a firm that is not an exempt institution
    cite: §14(1) no. 3
    stricter: higher
    value: 50000 EUR

  admission_equity:
    title: Equity that counts for admission
    cite: §14(1) no. 3
    unit: EUR
    inputs:
      paid_in: {title: Paid-in capital, unit: EUR, from: 0}
      reserves: {title: Reserves, unit: EUR, from: 0}
      withdrawals: {title: Withdrawals by the owner or personally liable partners, unit: EUR, from: 0}
      owner_loans: {title: Loans to those persons, unit: EUR, from: 0}
      excess_debt: {title: Excess of the owner's debts over free assets, unit: EUR, from: 0}
    formula: paid_in + reserves - withdrawals - owner_loans - excess_debt
    examples:
      - given: {paid_in: 60000, reserves: 5000, withdrawals: 8000, owner_loans: 4000, excess_debt: 0}
        expect: 53000 EUR

  admission_eligible:
    title: The firm qualifies for admission
    cite: §14(1)
    inputs:
      fit_and_proper: {title: Its owner or managers are fit and proper, type: boolean}
      qualified_manager: {title: One of them is qualified for exchange trading, type: boolean}
      orderly_settlement: {title: Orderly settlement is ensured, type: boolean}
      exempt_institution:
        title: It is a bank or financial services firm that need not prove equity
        type: boolean
      equity: {title: Its equity, note: As admission_equity computes it., unit: EUR}
      capacity_doubts: {title: Facts cast doubt on its economic capacity, type: boolean}
      system_access: {title: It meets the technical and legal terms of access, type: boolean}
    all_of:
      fit_and_proper: {formula: fit_and_proper, cite: §14(1) no. 1}
      qualified_manager: {formula: qualified_manager, cite: §14(1) no. 1}
      orderly_settlement: {formula: orderly_settlement, cite: §14(1) no. 2}
      equity: {formula: exempt_institution or equity >= admission_min_equity, cite: §14(1) no. 3}
      capacity: {formula: exempt_institution or not capacity_doubts, cite: §14(1) no. 4}
      system_access: {formula: system_access, cite: §14(1) no. 5}
    examples:
      - given:
          fit_and_proper: true
          qualified_manager: true
          orderly_settlement: true
          exempt_institution: false
          equity: 49999.99 EUR
          capacity_doubts: false
          system_access: true
        expect: false
        failures: [equity]

  admission_settlement:
    title: Settlement and clearing
    cite: old §14(2), (3), §115
    basis: inferred
    note: The sentences on settling in-house are read as inserted by the 13th Ordinance.
    duty: >-
      The firm settles through a recognised depository, and clears the securities that the Board
      names at Eurex Clearing.

  admission_margin_required:
    title: The firm must provide margin to the exchange
    cite: old §14(4)
    verdict: none
    basis: inferred
    note: The exception for trades settled in-house is read as inserted by the 13th Ordinance.
    formula: not ccp_margined
    examples:
      - given: {ccp_margined: false}
        expect: true
