title: Subscription rights
source: ordinance-7
effective: 2013-06-17
binds: exchange
note: The section on subscription rights is amended; its earlier wording cannot be recovered.

rules:
  subscription_rights_admission:
    title: Which subscription rights are traded
    cite: §71(1), (3)
    binds: [issuer, exchange]
    note: The 13th Ordinance does not reprint §71, so this text is carried forward.
    duty: >-
      Rights on securities of the regulated market can trade if the issuer applies; the Board
      decides on the start and picks the trading model.

  subscription_rights_closed_days:
    title: End of the subscription period in which the rights no longer trade
    cite: §71(2) sentence 1
    stricter: higher
    value: 2 exchange days

  subscription_rights_window:
    title: Widest window for trading subscription rights
    cite: §71(2)
    basis: inferred
    note: >-
      The business day "upon" the prospectus is read as the first exchange day after it, and limit
      orders are deleted at the close of the rights' own last trading day but one.
    inputs:
      period_start: {title: First day of the subscription period, type: date}
      prospectus_published: {title: Day on which the prospectus was published, type: date}
    requires:
      - period_start <= period_end
    procedure: subscription_rights_window
    arguments:
      closed_days: subscription_rights_closed_days
    examples:
      - given: {period_start: 2013-07-01, period_end: 2013-07-15, prospectus_published: 2013-07-01}
        expect: {first_day: 2013-07-02, last_day: 2013-07-11, limit_orders_deleted: 2013-07-10}
      - note: The period is too short for any trading.
        given: {period_start: 2013-07-01, period_end: 2013-07-02, prospectus_published: 2013-06-20}
        expect: none
