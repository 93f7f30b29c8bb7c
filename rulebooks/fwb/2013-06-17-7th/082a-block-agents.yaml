title: Block Agents
source: ordinance-7
effective: 2013-06-17
binds: block_agent

rules:
  block_agent_role_exists:
    title: The Exchange Rules provide for Block Agents
    cite: §82a(1)
    verdict: none
    value: true

  block_agent_eligible:
    title: The firm may act as a Block Agent
    cite: §82a(2)
    new: true
    inputs:
      written_agreement: {title: The operator has assigned it the security in writing, type: boolean}
      admitted_with_access: {title: It is admitted and can reach the trading system, type: boolean}
      resources: {title: "It has the staff, technology, funds and experience", type: boolean}
      chinese_walls: {title: It has proved that its confidential areas are separate, type: boolean}
      confidential:
        title: The unit keeps secrets and does no own-account dealing in the security or derivatives
        type: boolean
      no_conflicts: {title: Its other business and its ownership raise no concern, type: boolean}
      supervisable: {title: The exchange can supervise it fully, type: boolean}
      eea_waiver_mtf: {title: It runs an MTF in the EEA with a pre-trade waiver, type: boolean}
      dual_venue_orders: {title: It gets customer orders good for both venues, type: boolean}
      electronic_entry: {title: Its system can enter midpoint orders, type: boolean}
    all_of:
      written_agreement: {formula: written_agreement, cite: §82a(2) sentence 1}
      admitted_with_access: {formula: admitted_with_access, cite: §82a(2) sentence 3}
      resources: {formula: resources, cite: §82a(2) no. 1}
      chinese_walls: {formula: chinese_walls, cite: §82a(2) no. 2}
      confidential: {formula: confidential, cite: §82a(2) no. 3}
      no_conflicts: {formula: no_conflicts, cite: §82a(2) no. 4}
      supervisable: {formula: supervisable, cite: §82a(2) no. 5}
      eea_waiver_mtf: {formula: eea_waiver_mtf, cite: §82a(2) no. 6}
      dual_venue_orders: {formula: dual_venue_orders, cite: §82a(2) no. 7}
      electronic_entry: {formula: electronic_entry, cite: §82a(2) no. 8}
    examples:
      - given:
          written_agreement: true
          admitted_with_access: true
          resources: true
          chinese_walls: false
          confidential: true
          no_conflicts: true
          supervisable: true
          eea_waiver_mtf: false
          dual_venue_orders: true
          electronic_entry: true
        expect: false
        failures: [chinese_walls, eea_waiver_mtf]

  block_agent_may_freeze:
    title: A Block Agent may freeze the midpoint book
    cite: §70(4), §89(1)
    new: true
    inputs:
      freeze_permitted: {title: The Board permits freezes, type: boolean}
    all_of:
      freeze_permitted: {formula: freeze_permitted, cite: §70(4) sentence 1}
      midpoint_available: {formula: midpoint_available, cite: §89(1) sentence 2}
    examples:
      - given: {freeze_permitted: true, phase: continuous}
        expect: true
      - given: {freeze_permitted: true, phase: auction}
        expect: false
        failures: [midpoint_available]

  block_agent_freeze_accepts:
    title: The frozen midpoint book accepts the request
    cite: §70(4), §82b(2), (3)
    binds: [block_agent, exchange]
    new: true
    inputs:
      request: {title: What is asked, one_of: [enter, change, delete]}
      by_freezing_agent: {title: It comes from the Block Agent that froze the book, type: boolean}
      dual_venue_order:
        title: It is a customer order meant for both the midpoint book and the agent's MTF
        type: boolean
    all_of:
      new_order: {formula: request == "enter", cite: §70(4)}
      by_freezing_agent: {formula: by_freezing_agent, cite: §82b(2)}
      dual_venue_order: {formula: dual_venue_order, cite: §82b(3)}
    examples:
      - given: {request: enter, by_freezing_agent: true, dual_venue_order: true}
        expect: true
      - given: {request: delete, by_freezing_agent: true, dual_venue_order: true}
        expect: false
        failures: [new_order]

  block_agent_duties:
    title: Supervision and duties of a Block Agent
    cite: §70(4), §82a(1), (3), (4), §82b(4), (5)
    binds: [block_agent, exchange]
    new: true
    duty: >-
      The Board monitors the agent and may bar it. The agent needs a permit to signal opposing
      interest to customers, and keeps to the Board's ratio of freezes to executions. A freeze ends
      with the agent's one order, a time-out, an auction or a halt.
