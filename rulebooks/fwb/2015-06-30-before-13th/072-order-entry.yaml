title: Order entry
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: participant

rules:
  order_type_allowed:
    title: The order type may be entered
    cite: old §67(1), §68a(1), §72(6)
    note: The Exchange Council may confine hidden orders to certain securities.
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
      - cite: old §67(1)
        value: false
        basis: inferred
        note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    examples:
      - given: {model: continuous, order_type: hidden, instrument: other}
        expect: false
      - given: {model: mini_auction, order_type: iceberg, instrument: other}
        expect: true
      - given: {model: continuous, order_type: volume_discovery, instrument: share}
        expect: false

  market_to_limit_allowed:
    title: A market-to-limit order may be entered
    cite: §72(6)
    inputs:
      limit_orders: {title: Limit orders wait on the other side, type: boolean, default: none}
    cases:
      - when: phase == "market_clearing"
        cite: §72(6) sentence 3
        value: false
      - when: limit_orders is None
        value: true
        basis: inferred
        note: Limit orders are taken to wait on the other side, unless limit_orders says otherwise.
      - when: limit_orders or phase in ["continuous", "mini_pre_auction"]
        cite: §72(6) sentence 1
        formula: limit_orders
      - when: market_orders
        cite: §72(6) sentence 2
        value: true
      - cite: §72(6) sentence 2
        value: false
        basis: inferred
        note: That market-to-limit orders may "also" be entered against market orders is read as a condition.
    examples:
      - given: {limit_orders: false, market_orders: true}
        expect: false
      - given: {phase: auction, limit_orders: false, market_orders: true}
        expect: true

  order_entry:
    title: Entering orders and quotes
    cite: old §72(1), (2), (4) to (6a), (8)
    basis: inferred
    note: All wording on volume discovery orders is read as inserted by the 13th Ordinance.
    duty: >-
      Orders are flagged as own or customer business; only sponsors, quote providers and
      specialists quote, unless the Board opens quoting to all; midpoint and Best Service prices
      trigger no stop orders; hidden orders are large in scale.

  order_round_lot:
    title: The order is a round lot, fit for continuous trading and mini auctions
    cite: §72(3)
    verdict: none
    inputs:
      quantity: {title: Size of the order, unit: units, whole: true, from: 0}
      min_size: {title: Minimum trading size set by the Board, unit: units, whole: true, above: 0}
    cases:
      - when: quantity == min_size
        value: true
        basis: inferred
        note: The text speaks of orders above the minimum; one lot is let in as its first multiple.
      - when: quantity > min_size and not multiple_of(quantity, min_size)
        value: false
        basis: inferred
        note: The text joins size and multiple with "or"; a round lot is read as needing both.
      - formula: quantity > min_size
    examples:
      - given: {quantity: 100, min_size: 100}
        expect: true
      - given: {quantity: 250, min_size: 100}
        expect: false

  order_subscription_size_ok:
    title: The order for a security offered for subscription is large enough
    cite: §72(4)
    inputs:
      quantity: {title: Size of the order, unit: units, whole: true, from: 0}
      min_order_size: {title: The Board's minimum size, unit: units, whole: true, from: 0, default: none}
    formula: min_order_size is None or quantity >= min_order_size
    examples:
      - given: {quantity: 100, min_order_size: 100}
        expect: true
      - given: {quantity: 99, min_order_size: 100}
        expect: false

  order_iceberg_valid:
    title: The iceberg order meets the Board's minimums
    cite: §72(7)
    inputs:
      total: {title: Whole quantity, unit: units, whole: true, above: 0}
      peak: {title: Visible quantity, unit: units, whole: true, above: 0}
      min_total: {title: Minimum whole quantity, unit: units, whole: true, from: 0}
      min_peak: {title: Minimum visible quantity, unit: units, whole: true, from: 0}
      min_ratio: {title: Minimum visible share as a fraction of 1, type: number, from: 0, up_to: 1}
    requires:
      - peak <= total
    all_of:
      total: total >= min_total
      peak: peak >= min_peak
      ratio: peak / total >= min_ratio
    examples:
      - given: {total: 2001, peak: 100, min_total: 2000, min_peak: 100, min_ratio: 0.05}
        expect: false
        failures: [ratio]
