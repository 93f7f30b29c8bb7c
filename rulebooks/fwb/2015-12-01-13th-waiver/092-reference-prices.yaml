title: Reference prices
source: ordinance-13
effective: {event: waiver_granted, not_before: 2015-12-01}

rules:
  range_reference_price:
    title: Reference price of the dynamic or static price range
    cite: §92, §93
    basis: inferred
    note: >-
      A liquidity interruption's price is read as part of continuous trading unless the text
      excludes it.
    inputs:
      prices:
        title: Past prices, oldest first
        type: list
        fields:
          day: {title: Trading day, one_of: [today, previous, earlier]}
          source:
            title: Where the price arose
            one_of: [continuous, auction, mini_auction, liquidity_interruption, specialist, midpoint,
                     volume_discovery]
          price: {title: Price, unit: currency units, above: 0}
    procedure: range_reference_price
    arguments:
      today: range_sources_today
      previous: range_sources_previous_day
      fallback: range_sources_fallback
      earlier: range_sources_earlier
    examples:
      - note: Neither kind of midpoint price counts.
        given:
          range: dynamic
          prices:
            - {day: today, source: continuous, price: 50.2}
            - {day: today, source: midpoint, price: 50.25}
            - {day: today, source: volume_discovery, price: 50.35}
        expect: {price: 50.2}
