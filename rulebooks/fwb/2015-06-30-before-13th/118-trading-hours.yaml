title: Trading hours
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: exchange

rules:
  trading_hours:
    title: Hours within which the Board sets the trading time
    cite: §118(1), (2), (4); old §118(3)
    note: >-
      The sentence that has the Board set the trading time within these hours does not apply on the
      year's last exchange day or on an exchange day before a public holiday.
    inputs:
      model: {title: Trading model, one_of: [continuous_auction, other]}
      bond: {title: The security is a bond, type: boolean, default: false}
    cases:
      - when: model == "other"
        cite: §118(1)
        value: {open: 08:30, close: 17:30}
        note: A closing auction may follow the close.
      - when: not bond
        cite: §118(2)
        value: {open: 08:00, close: 20:00}
      - cite: §118(2)
        value: unknown
        note: The scan does not show whether the exception for bonds was struck, inserted or kept.
    examples:
      - given: {model: other}
        expect: {open: 08:30, close: 17:30}
      - given: {model: continuous_auction, bond: true}
        expect: unknown
