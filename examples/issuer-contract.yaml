source: {title: Contract with Sample Tools SE (invented)}
effective: 2021-01-04
adopted: true

rules:
  under_contract:
    title: The share is under contract
    cite: §1
    new: true
    verdict: none
    inputs:
      promised_spread: {title: Promised spread, unit: "%", above: 0, default: none}
    formula: promised_spread is not None
  promised_size: {title: Promised size, cite: §2, new: true, stricter: higher, value: 300 shares}
  valid_contract_quote:
    title: A quote keeps the contract
    cite: §2
    new: true
    inputs:
      promised_spread: {title: Promised spread, unit: "%", above: 0, default: none}
    formula: valid_sponsor_quote(max_spread=promised_spread, min_quote_size=promised_size)
  promised_presence: {title: Promised presence, cite: §3, new: true, stricter: higher, value: 80 %}
  contract_met:
    title: The month keeps the contract
    cite: §3
    new: true
    all_of: {presence: continuous_rate >= promised_presence}

obligations:
  contract:
    title: Quoting for the issuer
    cite: §2, §3
    applies: under_contract
    counts: quote_counts
    valid: valid_contract_quote
    month:
      inputs: {continuous_rate: {mean: continuous_rate}}
      answers: [contract_met]
