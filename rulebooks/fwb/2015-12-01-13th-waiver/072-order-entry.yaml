title: Order entry
source: ordinance-13
effective: {event: waiver_granted, not_before: 2015-12-01}

rules:
  order_type_allowed:
    title: The order type may be entered
    cite: §67(1), §68a(1), §72(6)
    note: >-
      The Exchange Council may confine hidden orders, and the Board volume discovery orders, to
      certain securities.
    inputs:
      model: {title: Trading model, one_of: [continuous, mini_auction]}
      order_type:
        title: Order type
        one_of: [market, limit, market_to_limit, stop_market, stop_limit, one_cancels_other,
                 trailing_stop, on_event, iceberg, hidden, volume_discovery]
    cases:
      - when: order_type == "hidden"
        formula: instrument in ["share", "share_certificate", "etf", "etp"]
      - when: order_type == "market_to_limit"
        cite: §72(6)
        formula: market_to_limit_allowed
      - when: order_type != "volume_discovery"
        value: true
      - when: model == "mini_auction"
        cite: §68a(1)
        value: false
      - cite: §67(1)
        value: true
        basis: inferred
        note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    examples:
      - given: {model: continuous, order_type: volume_discovery, instrument: share}
        expect: true
      - given: {model: mini_auction, order_type: volume_discovery, instrument: share}
        expect: false

  order_entry:
    title: Entering orders and quotes
    cite: §72(1), (2), (4) to (6a), (8)
    basis: inferred
    note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    duty: >-
      Orders are flagged as own or customer business; only sponsors, quote providers and
      specialists quote, unless the Board opens quoting to all; midpoint, volume discovery and Best
      Service prices trigger no stop orders; hidden orders, and the hidden part of volume discovery
      orders, are large in scale.
