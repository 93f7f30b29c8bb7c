# yaml-language-server: $schema=../fwbrules/loading/schema.json
title: House limits
source: {title: Desk policy (invented)}
effective: 2021-01-04
adopted: true

rules:
  house_spread_share:
    title: Share of the exchange's spread limit that the desk may use
    cite: §1
    new: true
    stricter: lower
    value: 80 %

  house_quote_ok:
    title: A quote meets the exchange's limits and the desk's
    cite: §2
    new: true
    all_of:
      exchange: valid_sponsor_quote
      house_spread: ask - bid <= house_spread_share * amount(sponsor_spread_limit, bid)
    examples:
      - given: {max_spread: 3 %, min_quote_size: 100, bid: 20.00, ask: 20.48, bid_size: 100, ask_size: 100}
        expect: true
