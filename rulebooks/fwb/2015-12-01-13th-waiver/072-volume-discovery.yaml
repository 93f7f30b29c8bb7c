title: Volume discovery orders
source: ordinance-13
effective: {event: waiver_granted, not_before: 2015-12-01}
binds: [participant, exchange]
note: Volume discovery orders are introduced.

rules:
  volume_discovery_handling:
    title: How a volume discovery order trades
    cite: §1, §67(5), §72(7), (7a), §73(1) no. 4, §87(2) no. 4
    new: true
    basis: inferred
    note: >-
      All wording on these orders is read as inserted. §73(1) no. 4 calls its special validity
      good-for-day; its effect is kept and that label ignored.
    duty: >-
      It is an iceberg order whose hidden part can also meet other such orders at the midpoint,
      after visible volume and ranked by visible limit and time. It may be entered so as to lapse
      at the next auction or volatility interruption.

  volume_discovery_executable:
    title: The hidden part of a volume discovery order can trade at the midpoint
    cite: §1, §72(7a)
    verdict: none
    new: true
    basis: inferred
    note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    inputs:
      volume: {title: Hidden volume that can be matched, unit: units, whole: true, from: 0}
      min_execution: {title: The Board's minimum execution quantity, unit: units, whole: true, from: 0}
      midpoint: {title: Midpoint price, unit: currency units, above: 0}
      second_limit: {title: Limit of the hidden part, unit: currency units, above: 0, default: none}
    all_of:
      volume: volume >= min_execution
      second_limit: >-
        second_limit is None
        or (midpoint <= second_limit if side == "buy" else midpoint >= second_limit)
    examples:
      - given: {side: buy, volume: 5000, min_execution: 5000, midpoint: 20.005, second_limit: 20.005}
        expect: true
      - given: {side: sell, volume: 4999, min_execution: 5000, midpoint: 20.005, second_limit: 20.01}
        expect: false
        failures: [volume, second_limit]
