title: Execution conditions
source: ordinance-13
effective: 2015-11-30

rules:
  order_conditions:
    title: Conditions and restrictions open to each trading model
    cite: §73(1) no. 1, (2) to (5)
    basis: inferred
    note: The opt-out is read as old wording that the 13th Ordinance strikes with the Block Agents.
    duty: >-
      Fill-or-kill and immediate-or-cancel are open in continuous trading and at the midpoint, but
      not to quotes or in the continuous auction; orders may be confined to auctions or the main
      phase.
