title: Funds
source: implementation-rules
effective: unknown
binds: [qlp, exchange]

rules:
  fund_suspension:
    title: A fund stops issuing or redeeming units
    cite: §9(1), (3)
    duty: >-
      The QLP tells the Board promptly, and the Board may suspend trading. The parties are told of
      trades that are cancelled because redemption was restricted.

  fund_trade_in_issue_window:
    title: The trade falls between the last chance of issue and its restriction
    cite: §9(2)
    verdict: none
    inputs:
      last_issue_time: {title: Last chance to have units issued, type: datetime}
      restriction_time: {title: When issue was restricted, type: datetime}
      announcement_time: {title: When the restriction was announced, type: datetime}
    cases:
      - when: trade_time < last_issue_time
        value: false
      - when: last_issue_time < trade_time < restriction_time
        value: true
      - formula: trade_time <= max(restriction_time, announcement_time)
        basis: inferred
        note: Both ends of the window count, and its garbled second end is read as the restriction's announcement.
    examples:
      - given: {trade_time: 2021-01-07T11:59:59, last_issue_time: 2021-01-07T12:00:00}
        expect: false

  fund_issue_trade_cancellable:
    title: The Board may cancel the trade because the issue of units was restricted
    cite: §9(2)
    verdict: none
    note: Even where the Board may cancel the trade, it does not have to.
    inputs:
      qlp_open_transaction:
        title: The QLP traded with the counterparty still to be named (Aufgabegeschäft)
        type: boolean
      qlp_applied: {title: The QLP applied for the cancellation, type: boolean}
      settled: {title: The trade has settled, type: boolean}
    all_of:
      open_transaction: qlp_open_transaction
      applied: qlp_applied
      not_settled: not settled
      window: fund_trade_in_issue_window
    examples:
      - given:
          trade_time: 2021-01-08T11:00:00
          last_issue_time: 2021-01-07T12:00:00
          restriction_time: 2021-01-08T09:00:00
          announcement_time: 2021-01-08T11:00:00
          qlp_open_transaction: true
          qlp_applied: true
          settled: false
        expect: true

  fund_redemption_window_end:
    title: End of the time in which trades can be cancelled after redemption was restricted
    cite: §9(3)
    binds: [qlp, participant, exchange]
    cases:
      - when: suspension_time is None
        formula: announcement_day_close
      - formula: max(announcement_day_close, suspension_time)
    examples:
      - given: {announcement_day_close: 2021-01-07T22:00:00, suspension_time: 2021-01-07T15:00:00}
        expect: 2021-01-07T22:00:00

  fund_trade_in_redemption_window:
    title: The trade falls between the last chance of redemption and the end of the window
    cite: §9(3)
    verdict: none
    binds: [qlp, participant, exchange]
    inputs:
      last_redemption_time: {title: Last chance to redeem units, type: datetime}
    cases:
      - when: trade_time < last_redemption_time
        value: false
      - when: suspension_time is None and trade_time > announcement_day_close
        value: false
        basis: inferred
        note: Without a suspension, the window is read as ending at the close.
      - when: trade_time > fund_redemption_window_end
        value: false
      - when: trade_time == last_redemption_time or trade_time == fund_redemption_window_end
        value: true
        basis: inferred
        note: Both ends of the window count.
      - value: true
    examples:
      - given: {trade_time: 2021-01-06T11:59:59, last_redemption_time: 2021-01-06T12:00:00}
        expect: false

  fund_redemption_trade_cancellable:
    title: The Board may cancel the trade because the redemption of units was restricted
    cite: §9(3)
    verdict: none
    binds: [qlp, participant, exchange]
    note: Even where the Board may cancel the trade, it does not have to.
    inputs:
      settlement_period_elapsed: {title: The settlement period has run out, type: boolean}
    all_of:
      settlement_period_running: not settlement_period_elapsed
      window: fund_trade_in_redemption_window
    examples:
      - given:
          trade_time: 2021-01-08T09:15:00
          last_redemption_time: 2021-01-06T12:00:00
          announcement_day_close: 2021-01-07T22:00:00
          suspension_time: 2021-01-08T09:15:00
          settlement_period_elapsed: false
        expect: true
      - given:
          trade_time: 2021-01-08T09:15:00
          last_redemption_time: 2021-01-06T12:00:00
          announcement_day_close: 2021-01-07T22:00:00
          settlement_period_elapsed: false
        expect: false
        failures: [window]

  fund_resumption_wait:
    title: Wait before a suspended fund trades again
    cite: §9(4)
    binds: exchange
    note: The text asks for a reasonable wait and gives no figure.
    value: unknown
