title: Rating
source: 006/20
effective: 2020-04-01

rules:
  plus_mark_in_use:
    title: A rating can carry a "+" for the passive share
    cite: end of the trial
    basis: inferred
    note: The trial ran to the end of March 2020, no extension was found, and the guide has no such mark.
    value: false
