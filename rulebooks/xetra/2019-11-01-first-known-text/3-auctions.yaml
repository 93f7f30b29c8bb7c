title: Auctions
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.
binds: sponsor

rules:
  max_entry_delay:
    title: Latest entry of a quote after the call starts
    cite: sponsor requirements; also Guide §4.4
    stricter: lower
    value: 60 s

  entry_delay_limited:
    title: The latest entry time applies
    cite: sponsor requirements
    verdict: none
    cases:
      - when: product != 'equity'
        value: false
      - when: domestic
        value: true
      - when: segment == 'prime_standard'
        value: true
        basis: inferred
        note: The report description names domestic instruments only; the guide's foreign Prime Standard equities are taken to be older than the guide.
      - value: false
    examples:
      - {given: {domestic: false, segment: scale}, expect: false}

  valid_auction_participation:
    title: The participation in an auction is valid
    cite: sponsor requirements; also Guide §4.4
    note: The quote must stand without a break. It may be changed, as long as it stays valid.
    all_of:
      held: held_to_price_determination
      entry: not entry_delay_limited or entry_delay <= max_entry_delay
    examples:
      - {given: {held_to_price_determination: true, domestic: true, entry_delay: 60 s}, expect: true}
      - given: {held_to_price_determination: true, domestic: true, entry_delay: 61 s}
        expect: false
        failures: [entry]
