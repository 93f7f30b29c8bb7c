title: Stuttgart Stock Exchange, Implementation Rules
verified_through: unknown
timezone: Europe/Berlin
note: >-
  All twelve sections of the Implementation Rules, but not the Exchange Rules that they fill in.
  The text is an unofficial translation and bears no date, so the book answers for any day and
  cannot tell whether the text applied on it. The QLP is the liquidity provider of a security,
  QLP A is its running quote, and QLP S is its bid and ask for one auction. The Board is the
  exchange's Board of Management.

sources:
  implementation-rules:
    title: Stuttgart Implementation Rules
    note: An undated English translation, for information. Only the German text binds.

inputs:
  lot_size: {title: Smallest tradable lot, unit: units, above: 0}
  trade_time: {title: Time of the trade, type: datetime}
  security_type:
    title: Kind of security
    one_of:
      [derivative, domestic_equity, foreign_equity, participation_certificate, bond, fund_unit, etp]
