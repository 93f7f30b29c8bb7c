title: Stop orders
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: [participant, exchange]

rules:
  stop_order_test_price:
    title: Price that is held against the stop, or none if it can trigger nothing
    cite: §72(5), (6a), §87(6)
    unit: currency units
    inputs:
      model: {title: Trading model, one_of: [continuous, mini_auction, continuous_auction]}
      order_type:
        title: Order type
        one_of: [stop_market, stop_limit, trailing_stop, one_cancels_other]
      price: {title: Price just determined, unit: currency units, above: 0}
      source:
        title: Where the price arose
        note: A volume discovery trade at the midpoint counts as midpoint.
        one_of:
          [continuous, auction, mini_auction, liquidity_interruption, midpoint, best_service, assessment]
        default: continuous
      binding_bid: {title: Bid of the binding quote, unit: currency units, above: 0}
      binding_ask: {title: Ask of the binding quote, unit: currency units, above: 0}
      indicative_bid: {title: Bid of the specialist's indicative quote, unit: currency units, above: 0}
      indicative_ask: {title: Ask of the specialist's indicative quote, unit: currency units, above: 0}
      indicative_volume: {title: Volume of the indicative quote, unit: units, whole: true, from: 0}
    cases:
      - when: model != "continuous_auction" and source in ["midpoint", "best_service", "assessment"]
        cite: §72(5) sentence 2, §87(6)
        value: none
      - when: model != "continuous_auction"
        cite: §72(6a)
        formula: price
      - when: order_type in ["stop_market", "stop_limit"] or not specialist_model
        cite: §72(6a)
        formula: binding_bid if side == "sell" else binding_ask
        note: The volume of the binding quote plays no part.
      - when: indicative_volume > 0
        cite: §72(6a)
        formula: indicative_bid if side == "sell" else indicative_ask
      - cite: §72(6a)
        value: none
    examples:
      - given: {model: continuous, price: 49.95, source: best_service}
        expect: none
      - given: {model: continuous_auction, order_type: stop_limit, side: buy, binding_ask: 50.3}
        expect: 50.3 currency units

  stop_order_triggered:
    title: The stop order is triggered
    cite: §67(5), §72(5), (6a), §87(6)
    verdict: none
    inputs:
      order_type:
        title: Order type
        one_of: [stop_market, stop_limit, trailing_stop, one_cancels_other]
      stop_price: {title: Stop limit of the order, unit: currency units, above: 0}
    cases:
      - when: stop_order_test_price is None
        value: false
      - when: stop_order_test_price == stop_price and order_type in ["stop_market", "stop_limit"]
        value: true
        basis: inferred
        note: >-
          §67(5) says of trailing stop and one-cancels-other orders only that reaching the stop is
          enough; it is taken to be so for all stop orders.
      - when: side == "sell"
        formula: stop_order_test_price <= stop_price
      - formula: stop_order_test_price >= stop_price
    examples:
      - given: {model: continuous, order_type: stop_market, side: sell, stop_price: 50, price: 49.95}
        expect: true
      - given: {model: continuous, order_type: stop_market, side: buy, stop_price: 50, price: 49.95}
        expect: false

  order_book_limit:
    title: Limit with which the order stands in the book, or none for a market order
    cite: §67(5), §68a(4)
    unit: currency units
    inputs:
      order_type: {title: Order type, one_of: [trailing_stop, on_event, one_cancels_other]}
      triggered: {title: Its stop is reached or its event has occurred, type: boolean}
      stop_order_limit:
        title: Limit of the stop order in a one-cancels-other order
        unit: currency units
        above: 0
        default: none
      tick_size: {title: Smallest tick size of the security, unit: currency units, above: 0}
      highest_limit: {title: Highest possible limit in the security, unit: currency units, above: 0}
    requires:
      - order_type != "one_cancels_other" or triggered or limit is not None
    cases:
      - when: order_type == "one_cancels_other"
        formula: stop_order_limit if triggered else limit
      - when: not triggered
        formula: highest_limit if side == "sell" else tick_size
      - when: order_type == "on_event"
        formula: limit
      - value: none
    examples:
      - given: {order_type: trailing_stop, side: sell, triggered: false, highest_limit: 99999}
        expect: 99999 currency units
      - given: {order_type: trailing_stop, triggered: true}
        expect: none
      - given: {order_type: on_event, triggered: true, limit: 42.5}
        expect: 42.5 currency units
      - given: {order_type: one_cancels_other, triggered: false, limit: 55, stop_order_limit: 48}
        expect: 55 currency units
      - given: {order_type: one_cancels_other, triggered: true, limit: 55, stop_order_limit: 48}
        expect: 48 currency units
