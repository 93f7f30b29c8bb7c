title: Participation
source: 011/23
effective: 2023-04-01
note: >-
  Opening auctions no longer have a minimum rate of their own in a sponsor's monthly requirements.

rules:
  sponsor_requirements_met:
    title: A Designated Sponsor meets the month's minimum requirements
    cite: performance measurement; also Guide §4.5
    note: Opening auctions still count among the scheduled auctions. The continuous rate is the mean of the daily rates.
    all_of:
      continuous: continuous_rate >= min_continuous_rate
      auctions: >-
        met_without_auction if auction_rate is None
        else auction_rate >= min_auction_rate
      volatility_interruptions: >-
        met_without_auction if volatility_rate is None
        else volatility_rate >= min_volatility_rate
    unless: requirements_waived
    examples:
      - {given: {continuous_rate: 90, auction_rate: 90, volatility_rate: 80}, expect: true}

  reimbursement_opening_auction_rate:
    title: Participation in opening auctions needed for reimbursement
    cite: reimbursement
    basis: inferred
    note: The circular calls the reimbursement unchanged, so it is read as keeping its own test of opening auctions.
    stricter: higher
    value: 90 %

repeals:
  min_opening_auction_rate: performance measurement
