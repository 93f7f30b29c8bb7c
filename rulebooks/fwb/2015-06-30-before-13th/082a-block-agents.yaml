title: Block Agents
source: ordinance-13
effective: {by: 2015-06-30}
announced: unknown

rules:
  block_agent_duties:
    title: Supervision and duties of a Block Agent
    cite: old §70(4), §82a(1), (3), (4), §82b(4), (5)
    duty: >-
      The Board monitors the agent and may bar it. The agent needs a permit to signal opposing
      interest to customers, and keeps to the Board's ratio of freezes to executions. A freeze ends
      with the agent's one order, a time-out, an auction, the call of a mini auction or a halt.
