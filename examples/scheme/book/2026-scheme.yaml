title: Liquidity scheme
source: scheme
effective: 2026-01-02

rules:
  max_spread:
    title: Maximum spread
    cite: §1
    stricter: lower
    table: {rows: tier, values: {large: 1 %, small: 2.5 %}}
  min_size: {title: Minimum size, cite: §1, stricter: higher, value: 500 shares}
  valid_quote:
    title: The quote is valid
    cite: §1
    all_of:
      two_sided: ask > bid
      spread: ask - bid <= amount(max_spread, bid)
      size: min(bid_size, ask_size) >= min_size

  opening: {title: Start of trading, cite: §2, value: 09:00}
  grace: {title: Time allowed after the opening, cite: §2, value: 20 minutes}
  duty_starts: {title: Start of the duty, cite: §2, formula: opening + grace}
  duty_ends: {title: End of the duty, cite: §2, value: 16:20}

  min_presence: {title: Minimum presence on a day, cite: §3, stricter: higher, value: 85 %}
  day_met:
    title: The day counts
    cite: §3
    all_of: {presence: presence >= min_presence}

  min_days: {title: Minimum number of days in a month, cite: §4, stricter: higher, value: 16}
  month_met:
    title: The month is met
    cite: §4
    all_of: {days: good_days >= min_days}

  rebate_rate: {title: Rate of the rebate, cite: §5, value: 0.5 bp}
  rebate:
    title: Rebate for the month
    cite: §5
    unit: NOK
    cases:
      - {when: month_met, formula: "amount(rebate_rate, turnover)"}
      - value: 0 NOK

obligations:
  liquidity_scheme:
    title: Presence as a liquidity provider
    cite: §1 to §5
    valid: valid_quote
    from: duty_starts
    to: duty_ends
    day:
      inputs: {presence: continuous_rate}
      answers: [day_met]
    month:
      inputs:
        good_days: {count: day_met}
        turnover: {sum: passive_value}
      answers: [month_met, rebate]
