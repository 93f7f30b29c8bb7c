title: Participation
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.
binds: sponsor

rules:
  min_continuous_rate:
    title: Minimum participation in continuous trading
    cite: sponsor requirements; also Guide §4.5 to §4.7
    stricter: higher
    table:
      rows: product
      values: {equity: 90 %, etf: 80 %, etp: 80 %}
    examples:
      - {given: {product: etf}, expect: 80 %}

  min_auction_rate:
    title: Minimum participation in scheduled auctions
    cite: sponsor requirements; also Guide §4.5 to §4.7
    stricter: higher
    table:
      rows: product
      values: {equity: 90 %, etf: 80 %, etp: 80 %}
    examples:
      - {given: {product: etf}, expect: 80 %}

  min_opening_auction_rate:
    title: Minimum participation in opening auctions
    cite: sponsor requirements; also Guide §4.5 to §4.7
    stricter: higher
    table:
      rows: product
      values: {equity: 90 %, etf: 80 %, etp: 80 %}
    examples:
      - {given: {product: etf}, expect: 80 %}

  min_volatility_rate:
    title: Minimum participation in volatility interruptions
    cite: sponsor requirements; also Guide §4.5 to §4.7
    stricter: higher
    table:
      rows: product
      values: {equity: 80 %, etf: 70 %, etp: 70 %}
    examples:
      - {given: {product: etf}, expect: 70 %}

  min_quote_request_rate:
    title: Minimum response rate to quote requests
    source: guide
    cite: §4.5
    note: The report description, too, sets no such minimum.
    stricter: higher
    value: 0 %

  met_without_auction:
    title: A month without such an auction passes
    cite: sponsor requirements; also Guide §4.5
    verdict: none
    basis: inferred
    note: The sources do not treat a month without such an auction; it is read as failing nothing.
    value: true

  excused_time_left_out:
    title: Suspended and excused time is left out of the effective trading time
    source: guide
    cite: §4.5; §8, Exchange Rules §82(4)
    verdict: none
    binds: market_maker
    basis: inferred
    note: The guide takes out only intraday auctions and volatility interruptions; time in which trading is suspended or quoting is excused is read as left out too.
    value: true

  requirements_waived:
    title: The month counts as met whatever the rates
    cite: sponsor requirements; also Guide §4
    verdict: none
    value: false

  sponsor_requirements_met:
    title: A Designated Sponsor meets the month's minimum requirements
    cite: sponsor requirements; also Guide §4.5
    note: The continuous rate is the mean of the daily rates.
    all_of:
      continuous: continuous_rate >= min_continuous_rate
      auctions: >-
        met_without_auction if auction_rate is None
        else auction_rate >= min_auction_rate
      opening_auctions: >-
        met_without_auction if opening_auction_rate is None
        else opening_auction_rate >= min_opening_auction_rate
      volatility_interruptions: >-
        met_without_auction if volatility_rate is None
        else volatility_rate >= min_volatility_rate
    unless: requirements_waived
    examples:
      - given: {continuous_rate: 90, auction_rate: 90, opening_auction_rate: 90, volatility_rate: none}
        expect: true
      - given: {continuous_rate: 89.99, auction_rate: 90, opening_auction_rate: 70, volatility_rate: 80}
        expect: false
        failures: [continuous, opening_auctions]
