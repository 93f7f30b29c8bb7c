title: Participation
source: 024/20
effective: 2020-04-01
note: The waiver ends, so the rates decide a month again.

rules:
  requirements_waived:
    title: The month counts as met whatever the rates
    cite: from April 2020
    verdict: none
    note: The circular lets the exchange void single volatile days in equities; measure those as excused time.
    value: false
