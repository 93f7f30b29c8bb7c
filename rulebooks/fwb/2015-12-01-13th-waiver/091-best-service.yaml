title: Best Service
source: ordinance-13
effective: {event: waiver_granted, not_before: 2015-12-01}

rules:
  best_service_price:
    title: Where a Best Service order executes, and at what price
    cite: §91
    basis: inferred
    note: >-
      §91(1) tests a hidden limit against the "potential execution price". That is read as the
      provider's price, because the limit would always beat the book's average.
    inputs:
      order_type:
        title: Order type
        one_of: [market, limit, market_to_limit, stop_market, stop_limit, one_cancels_other,
                 trailing_stop, on_event, iceberg, hidden, volume_discovery]
    requires:
      - improvement >= best_service_min_improvement
    procedure: best_service_price
    arguments:
      type_excluded: order_type in ["market_to_limit", "iceberg", "hidden", "volume_discovery"]
    examples:
      - given:
          side: sell
          order_type: volume_discovery
          fills: [{price: 20, quantity: 100}]
          improvement: 0.001
          max_quantity: 400
        expect: {route: order_book, price: none}
