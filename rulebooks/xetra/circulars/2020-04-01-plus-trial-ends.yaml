title: Rating
source: 006/20
effective: 2020-04-01
note: The trial of the "+" in ratings ends.

rules:
  plus_mark_in_use:
    title: A rating can carry a "+" for the passive share
    cite: end of the trial
    verdict: none
    basis: external
    note: The circular names 2020-03-31 as the trial's last day, and the guide of 2021 has no such mark.
    value: false
