title: Best Service
source: ordinance-13
effective: {by: 2015-11-29}

rules:
  best_service_min_improvement:
    title: Least price improvement of a Best Service provider
    cite: §91(2)
    stricter: higher
    value: 0.001 currency units

  best_service_price:
    title: Where a Best Service order executes, and at what price
    cite: old §91
    basis: inferred
    note: >-
      §91(1) tests a hidden limit against the "potential execution price". That is read as the
      provider's price, because the limit would always beat the book's average. The wording on
      volume discovery orders is read as inserted later.
    inputs:
      order_type:
        title: Order type
        one_of: [market, limit, market_to_limit, stop_market, stop_limit, one_cancels_other,
                 trailing_stop, on_event, iceberg, hidden]
    requires:
      - improvement >= best_service_min_improvement
    procedure: best_service_price
    arguments:
      type_excluded: order_type in ["market_to_limit", "iceberg", "hidden"]
    examples:
      - given:
          side: buy
          order_type: market
          fills: [{price: 20, quantity: 100}, {price: 20.02, quantity: 300}]
          improvement: 0.001
          max_quantity: 400
        expect: {route: provider, price: 20.014}
