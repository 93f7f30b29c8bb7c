title: Fee reimbursement
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.
binds: sponsor

rules:
  reimbursement_continuous_rate:
    title: Participation in continuous trading needed for reimbursement
    cite: sponsor requirements; also Guide §4.6, §4.7
    stricter: higher
    value: 90 %

  reimbursement_auction_rate:
    title: Participation in scheduled auctions needed for reimbursement
    cite: sponsor requirements; also Guide §4.6, §4.7
    stricter: higher
    value: 90 %

  reimbursement_opening_auction_rate:
    title: Participation in opening auctions needed for reimbursement
    cite: sponsor requirements; also Guide §4.6, §4.7
    stricter: higher
    value: 90 %

  reimbursement_volatility_rate:
    title: Participation in volatility interruptions needed for reimbursement
    cite: sponsor requirements; also Guide §4.6, §4.7
    stricter: higher
    value: 80 %

  foreign_quotation_board:
    title: The instrument is a foreign equity in the Quotation Board
    source: guide
    cite: §3, §4.6, §5
    verdict: none
    formula: segment == 'quotation_board' and not domestic
    examples:
      - {given: {segment: quotation_board, domestic: false}, expect: true}

  min_passive_share:
    title: Minimum share of the market's passive volume
    source: guide
    cite: §4.6
    note: Circular 072/19 starts this condition; Circular 006/20 has the same figures as the guide.
    stricter: higher
    new: true
    cases:
      - when: product != 'equity' or foreign_quotation_board
        value: none
      - table:
          rows: liquidity_class
          values: {1: 2 %, 2: 5 %, 3: 10 %, 4: none}
    examples:
      - {given: {liquidity_class: 2, segment: scale}, expect: 5 %}
      - {given: {product: etf}, expect: none}

  reimbursement_waived:
    title: Fees are reimbursed whatever the rates
    source: guide
    cite: §4
    verdict: none
    cases:
      - when: requirements_waived
        value: true
        basis: inferred
        note: A month that counts as met is read as earning the reimbursement too.
      - value: false
    examples:
      - {expect: false}

  fee_reimbursed:
    title: The fees for the month's passive trades are reimbursed
    cite: sponsor requirements; also Guide §4.6, §4.7
    note: The passive share, like the continuous rate, is the mean of the daily figures.
    all_of:
      continuous: continuous_rate >= reimbursement_continuous_rate
      auctions: >-
        met_without_auction if auction_rate is None
        else auction_rate >= reimbursement_auction_rate
      opening_auctions: >-
        met_without_auction if opening_auction_rate is None
        else opening_auction_rate >= reimbursement_opening_auction_rate
      volatility_interruptions: >-
        met_without_auction if volatility_rate is None
        else volatility_rate >= reimbursement_volatility_rate
      passive_share: min_passive_share is None or passive_share >= min_passive_share
    unless: reimbursement_waived
    examples:
      - given: {product: etf, continuous_rate: 85, auction_rate: 90, opening_auction_rate: 90, volatility_rate: 80}
        expect: false
        failures: [continuous]
        note: Enough for an ETF's minimum requirements, but not for the reimbursement.
