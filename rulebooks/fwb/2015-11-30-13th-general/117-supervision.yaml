title: Conduct and supervision
source: ordinance-13
effective: 2015-11-30

rules:
  inclusion_notification:
    title: Notices after a security is included in the regulated market
    cite: §61(1)
    duty: >-
      The participant that applied for the inclusion tells the Board at once of any news about the
      issuer that bears on the security's value.

  sponsor_supervision:
    title: Supervision of Designated Sponsors
    cite: §76(3)
    duty: >-
      The Board records how sponsors perform and may publish it; it may bar a sponsor that does not
      qualify or falls short of its duties.

  market_integrity:
    title: Market integrity
    cite: §117
    basis: inferred
    note: Paragraph 1 is read as the old text, and paragraphs 2 to 4 as inserted.
    duty: >-
      Participants use the exchange's systems in an orderly way, vet trading systems and algorithms
      before use, enter no order or quote that they do not mean to trade, and enter nothing that
      is even capable of misleading about supply, demand or price or of making a price artificial,
      unless that is accepted market practice.
