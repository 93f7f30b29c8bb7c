title: Exceptional circumstances
source: rts8
effective: 2018-01-03
binds: venue
note: Five kinds of circumstance free a market maker from quoting.

rules:
  extreme_volatility_share:
    title: Share of a segment above which volatility is extreme
    cite: Art. 3(a)
    binds: [market_maker, venue]
    note: The text asks for a majority.
    stricter: higher
    value: 50 %

  exception_ground:
    title: Ground for an exception
    cite: Art. 3(a) to (e)
    binds: [market_maker, venue]
    note: The grounds are points (a) to (e), in this order. The list is closed, and a stressed market is not on it.
    table:
      rows: circumstance
      values:
        extreme_volatility: volatility
        war: upheaval
        industrial_action: upheaval
        civil_unrest: upheaval
        cyber_sabotage: upheaval
        system_delays: disorderly_trading
        erroneous_orders: disorderly_trading
        insufficient_capacity: disorderly_trading
        technology_failure: risk_management
        capital_or_clearing: risk_management
        short_selling_ban: risk_management
        transparency_suspension: suspension
        normal: unlisted
        stressed_market: unlisted
        other: unlisted
    examples:
      - {given: {circumstance: short_selling_ban}, expect: risk_management}

  exceptional_circumstances:
    title: The circumstances are exceptional
    cite: Art. 3
    verdict: none
    binds: [market_maker, venue]
    cases:
      - when: exception_ground == 'volatility'
        formula: halted_share > extreme_volatility_share
        cite: Art. 3(a)
      - when: exception_ground == 'upheaval'
        value: true
        cite: Art. 3(b)
      - when: exception_ground == 'disorderly_trading'
        formula: orderly_trading_compromised
        cite: Art. 3(c)
      - when: exception_ground == 'risk_management'
        formula: risk_management_prevented
        cite: Art. 3(d)
      - when: exception_ground == 'suspension'
        formula: non_equity
        cite: Art. 3(e)
        note: The suspension is that of Regulation (EU) No 600/2014, Art. 9(4).
      - value: false
    examples:
      - {given: {circumstance: extreme_volatility, halted_share: 50}, expect: false}
      - {given: {circumstance: extreme_volatility, halted_share: 50.1}, expect: true}
      - {given: {circumstance: transparency_suspension, non_equity: false}, expect: false}
      - {given: {circumstance: stressed_market}, expect: false}

  venue_must_announce:
    title: The venue must make the circumstances public
    cite: Art. 4(1)
    verdict: none
    note: It need not announce what hinders a single firm.
    formula: >-
      exception_ground in ['volatility', 'upheaval', 'disorderly_trading', 'suspension']
      and exceptional_circumstances
    examples:
      - {given: {circumstance: cyber_sabotage}, expect: true}
      - {given: {circumstance: technology_failure}, expect: false}

  resumption_notice:
    title: Notice that normal trading resumes
    cite: Art. 4(1)
    duty: Once announced circumstances are over, the venue says as soon as it technically can that normal trading resumes.

  resumption_procedures:
    title: Procedures for resuming
    cite: Art. 4(2)
    duty: The venue lays down and publishes how and when normal trading resumes after exceptional circumstances.

  may_outlast_close:
    title: The declaration may run past the close, if that is necessary
    cite: Art. 4(3)
    formula: >-
      exception_ground in ['upheaval', 'disorderly_trading', 'suspension']
      and exceptional_circumstances
    examples:
      - {given: {circumstance: civil_unrest}, expect: true}
      - {given: {circumstance: extreme_volatility, halted_share: 80}, expect: false}
