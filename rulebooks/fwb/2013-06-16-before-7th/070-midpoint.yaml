title: Midpoint matching
source: ordinance-7
effective: {by: 2013-06-16}
announced: unknown
binds: exchange

rules:
  midpoint_model:
    title: The midpoint book
    cite: §70(1), (2), §89(3)
    binds: [participant, exchange]
    duty: >-
      A security in continuous trading may also trade in a separate midpoint book, for which the
      Board may set a minimum order size; its prices are flagged when published.

  midpoint_available:
    title: Midpoint matching runs in this phase
    cite: §70(1), §89(1)
    verdict: none
    note: Mini auctions and the two interruptions entered these sections later, on unknown days.
    inputs:
      phase:
        title: Phase of the main order book
        one_of: [continuous, mini_pre_auction, auction, mini_auction, volatility_interruption,
                 liquidity_interruption, market_clearing]
    table:
      rows: phase
      values:
        continuous: true
        auction: false
        market_clearing: false
        mini_pre_auction: unknown
        mini_auction: unknown
        volatility_interruption: unknown
        liquidity_interruption: unknown
    examples:
      - given: {phase: auction}
        expect: false
      - given: {phase: mini_auction}
        expect: unknown

  midpoint_order_visible:
    title: The viewer can see a midpoint order
    cite: old §70(2)
    verdict: none
    binds: [block_agent, exchange]
    inputs:
      assigned_block_agent:
        title: The viewer is a Block Agent for the security
        type: boolean
        default: none
    cases:
      - when: assigned_block_agent is None or assigned_block_agent
        value: false
        basis: inferred
        note: The exception for Block Agents is read as inserted by the ordinance that creates them.
      - value: false
    examples:
      - given: {assigned_block_agent: true}
        expect: false

  midpoint_price:
    title: Midpoint price, or none if nothing may execute
    cite: old §89(2)
    unit: currency units
    inputs:
      freeze:
        title: State of a Block Agent's freeze
        note: The sentences on a freeze are read as inserted together with the Block Agents.
        one_of: [none]
        default: none
    requires:
      - freeze != "none" or best_bid <= best_ask
      - freeze != "none" or low <= high
    cases:
      - when: low <= (best_bid + best_ask) / 2 <= high
        formula: (best_bid + best_ask) / 2
      - value: none
    examples:
      - given: {best_bid: 100.10, best_ask: 100.15, low: 98, high: 102, freeze: none}
        expect: 100.125 currency units

  midpoint_match:
    title: Volume and fills of a midpoint price determination
    cite: §70(3), §89(1)
    basis: inferred
    note: >-
      For orders with a minimum size the text gives an aim and no method, so volume is maximised
      first and priority followed second; a minimum applies to all that an order gets in one price
      determination.
    inputs:
      price: {title: Midpoint price, unit: currency units, above: 0}
      orders:
        title: The midpoint book, oldest order first
        type: list
        unique: id
        fields:
          id: {title: Name of the order, type: text}
          side: {title: Side, one_of: [buy, sell]}
          quantity: {title: Quantity still open, unit: units, whole: true, above: 0}
          original: {title: Quantity first entered, unit: units, whole: true, above: 0, default: none}
          limit: {title: Limit, unit: currency units, above: 0, default: none}
          min_execution: {title: Smallest fill, unit: units, whole: true, from: 0, default: none}
    procedure: midpoint_match
    examples:
      - note: The larger buyer gives way, so that the other's minimum fits and all 700 trade.
        given:
          price: 10
          orders:
            - {id: b1, side: buy, quantity: 600}
            - {id: b2, side: buy, quantity: 400, min_execution: 300}
            - {id: s1, side: sell, quantity: 700}
        expect: {volume: 700, fills: {b1: 400, b2: 300, s1: 700}}
