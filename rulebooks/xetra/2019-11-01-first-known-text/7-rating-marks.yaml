title: Rating
source: 072/19
effective: 2019-11-01
binds: sponsor

rules:
  plus_mark_in_use:
    title: A rating can carry a "+" for the passive share
    cite: rating marks
    verdict: none
    note: On trial; Circular 006/20 extends the trial to the end of March 2020.
    new: true
    value: true

  enlight_mark_in_use:
    title: A rating can carry an "e" for Xetra EnLight
    cite: rating marks; also Guide §5
    verdict: none
    new: true
    value: true
