title: Conduct and supervision
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: participant

rules:
  inclusion_notification:
    title: Notices after a security is included in the regulated market
    cite: old §61(1)
    note: The wording before the 13th Ordinance cannot be recovered.
    value: unknown

  sponsor_supervision:
    title: Supervision of Designated Sponsors
    cite: old §76(3)
    binds: [sponsor, exchange]
    note: The wording before the 13th Ordinance cannot be recovered.
    value: unknown

  market_integrity:
    title: Market integrity
    cite: old §117
    basis: inferred
    note: Paragraph 1 is read as the old text, and paragraphs 2 to 4 as inserted.
    duty: >-
      Participants use the exchange's systems in an orderly way, and enter nothing that misleads
      about supply, demand or price or brings about an artificial price. Accepted market practice
      is excepted.
