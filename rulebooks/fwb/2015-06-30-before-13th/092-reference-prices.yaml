title: Reference prices
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown
binds: exchange

rules:
  range_sources_today:
    title: "First choice: today's prices that count"
    cite: §92(1), (4), §93(1), (4)
    cases:
      - when: range == "dynamic"
        cite: §92(1), (4)
        value: [continuous, auction, mini_auction, liquidity_interruption]
      - cite: §93(1), (4)
        value: [auction]
    examples:
      - given: {range: static}
        expect: [auction]

  range_sources_previous_day:
    title: "Second choice: the previous trading day's prices that count"
    cite: §92(1), (4), §93(1), (4)
    cases:
      - when: range == "dynamic"
        cite: §92(1), (4)
        value: [continuous, auction, mini_auction, liquidity_interruption]
      - cite: §93(1), (4)
        value: [continuous, auction]
    examples:
      - given: {range: static}
        expect: [continuous, auction]

  range_sources_fallback:
    title: "Third choice: the previous trading day's other prices that count"
    cite: §92(2), §93(2)
    note: For the dynamic range, leave out a specialist's price that was out of line with the market.
    value: [specialist]

  range_sources_earlier:
    title: "Last choice: older prices that count"
    cite: §92(3), (4), §93(3), (4)
    cases:
      - when: range == "dynamic"
        cite: §92(3), (4)
        value: [continuous, auction, liquidity_interruption]
      - cite: §93(3), (4)
        value: [continuous, auction]
    examples:
      - given: {range: dynamic}
        expect: [continuous, auction, liquidity_interruption]

  range_reference_price:
    title: Reference price of the dynamic or static price range
    cite: old §92, §93
    basis: inferred
    note: >-
      A liquidity interruption's price is read as part of continuous trading unless the text
      excludes it. The wording on volume discovery orders is read as inserted later.
    inputs:
      prices:
        title: Past prices, oldest first
        type: list
        fields:
          day: {title: Trading day, one_of: [today, previous, earlier]}
          source:
            title: Where the price arose
            one_of: [continuous, auction, mini_auction, liquidity_interruption, specialist, midpoint]
          price: {title: Price, unit: currency units, above: 0}
    procedure: range_reference_price
    arguments:
      today: range_sources_today
      previous: range_sources_previous_day
      fallback: range_sources_fallback
      earlier: range_sources_earlier
    examples:
      - note: There was no auction today, so the previous day's last price serves.
        given:
          range: static
          prices:
            - {day: previous, source: continuous, price: 49.8}
            - {day: today, source: continuous, price: 50.2}
        expect: {price: 49.8}
