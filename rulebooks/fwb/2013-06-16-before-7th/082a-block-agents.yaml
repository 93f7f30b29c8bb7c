title: Block Agents
source: ordinance-7
effective: {by: 2013-06-16}
announced: unknown
binds: block_agent

rules:
  block_agent_role_exists:
    title: The Exchange Rules provide for Block Agents
    cite: Art. 2
    verdict: none
    note: §§82a and 82b, which create the role, start on the next day.
    value: false
