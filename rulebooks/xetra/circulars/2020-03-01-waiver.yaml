title: Participation
source: 024/20
effective: 2020-03-01
note: Every sponsor counts as having met the requirements of March 2020, whatever its rates.

rules:
  requirements_waived:
    title: The month counts as met whatever the rates
    cite: March 2020
    verdict: none
    note: In all instruments. That month's single ratings were not published.
    value: true
