title: Auctions
source: guide
effective: 2020-02-04
announced: 2020-02-01  # the date on its pages
effective_note: The date is that of Circular 085/19.

rules:
  entry_delay_limited:
    title: The latest entry time applies
    cite: §4.4
    verdict: none
    cases:
      - when: product != 'equity'
        value: false
      - when: domestic
        value: true
      - when: segment == 'prime_standard'
        value: true
      - value: false
    examples:
      - {given: {domestic: false, segment: prime_standard}, expect: true}
