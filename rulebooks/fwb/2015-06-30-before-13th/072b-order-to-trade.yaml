title: Order-to-trade ratio
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: participant

rules:
  order_to_trade_limits:
    title: Floors (in millions) and volume factor of the order-to-trade ratio
    cite: Annex to §72b
    note: >-
      Floors count shares, or nominal for bonds and structured products quoted in per cent. The
      annex's dots separate thousands. Three Xetra rows are blank in the scan, and the label of
      Frankfurt bonds has run into the next row.
    inputs:
      segment:
        title: Market and segment
        one_of:
          - xetra_dax
          - xetra_mdax_sdax_tecdax
          - xetra_other_german
          - xetra_european
          - xetra_us_other
          - xetra_etf_etp
          - xetra_bonds
          - frankfurt_bonds
          - frankfurt_shares
          - frankfurt_structured
    table:
      rows: segment
      values:
        xetra_dax: {floor: 500, provider_floor: 1000, volume_factor: 1}
        xetra_mdax_sdax_tecdax: unknown
        xetra_other_german: unknown
        xetra_european: {floor: 5000, provider_floor: 10000, volume_factor: 10}
        xetra_us_other: unknown
        xetra_etf_etp: {floor: 50000, provider_floor: 100000, volume_factor: 100}
        xetra_bonds: {floor: 5000000, provider_floor: 10000000, volume_factor: 10000}
        frankfurt_bonds: unknown
        frankfurt_shares: {floor: 5000, provider_floor: 10000, volume_factor: 10}
        frankfurt_structured: {floor: 50000, provider_floor: 100000, volume_factor: 100}
    examples:
      - given: {segment: xetra_etf_etp}
        expect: {floor: 50000, provider_floor: 100000, volume_factor: 100}
      - given: {segment: frankfurt_bonds}
        expect: unknown

  order_to_trade_liquidity_provider:
    title: The participant gets the floor for liquidity providers
    cite: old Annex to §72b, note 2
    verdict: none
    note: A quote provider counts when it trades structured products.
    cases:
      - when: role == "block_agent" and block_agent_role_exists
        value: true
        basis: inferred
        note: Block Agents are read as old wording that the 13th Ordinance strikes.
      - when: role == "specialist"
        value: true
        basis: inferred
        note: The translation's "Professionals" are read as specialists.
      - formula: role in ["designated_sponsor", "quote_provider"]
    examples:
      - given: {role: block_agent}
        expect: true
      - given: {role: other}
        expect: false
