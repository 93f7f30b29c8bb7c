title: Block Agents
source: ordinance-13
effective: 2015-11-30
basis: inferred
note: >-
  The 13th Ordinance reprints §§82a and 82b whole with no visible edit, and §89(2) shows traces of
  striking out; this is read as the end of Block Agents, their freeze and the opt-out.

rules:
  block_agent_role_exists:
    title: The Exchange Rules provide for Block Agents
    cite: §82a, read as struck out
    verdict: none
    value: false

repeals:
  block_agent_eligible: §82a, read as struck out
  block_agent_may_freeze: §70(4), read as struck out
  block_agent_freeze_accepts: §70(4), §82b, read as struck out
  block_agent_duties: §70(4), §82a, §82b, read as struck out
