title: Best Service
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: best_service_provider

rules:
  best_service_min_improvement:
    title: Least price improvement of a Best Service provider
    cite: §91(2)
    stricter: higher
    value: 0.001 currency units

  best_service_price:
    title: Where a Best Service order executes, and at what price
    cite: old §91
    binds: [best_service_provider, exchange]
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

  best_service_protected_volume:
    title: Quantity in the order book that the provider must also serve
    cite: §91(6)
    unit: units
    basis: inferred
    note: >-
      The paragraph applies in a case of §79(3), which is not reprinted, and names no side; it is
      read as protecting the orders that the customer would have met in the book.
    inputs:
      price: {title: Price of the Best Service provider, unit: currency units, above: 0}
      resting:
        title: The orders on the other side from the customer's
        type: list
        fields:
          limit: {title: Limit, unit: currency units, above: 0}
          quantity: {title: Quantity, unit: units, whole: true, above: 0}
    procedure: best_service_protected_volume
    examples:
      - given:
          side: sell
          price: 20
          resting: [{limit: 20, quantity: 100}, {limit: 19.99, quantity: 300}]
        expect: 100 units
