# A firm's own rule on its fees, put to each sponsored instrument's month.
source: {title: Our estimate of the fees (invented)}
effective: 2021-01-04
adopted: true

rules:
  fee_rate: {title: Fee on passive turnover, cite: no. 1, new: true, value: 0.48 bp}
  fees_at_stake:
    title: Fees at stake
    cite: no. 2
    new: true
    unit: EUR
    inputs:
      passive_turnover: {title: Passive turnover, unit: EUR, from: 0}
    cases:
      - {when: fee_reimbursed, value: 0 EUR}
      - formula: amount(fee_rate, passive_turnover)

# The book's obligation, restated whole, with one more input and one more answer.
obligations:
  sponsor:
    title: Quoting as a Designated Sponsor
    cite: no. 2; otherwise as in Guide §4, §5
    binds: sponsor
    note: The exchange does not publish how it measures, so the method is a reading of its guide and its report description.
    counts: quote_counts
    valid: valid_sponsor_quote
    spread_limit: sponsor_spread_limit
    auction: {valid: valid_auction_participation, held: held_to_price_determination, delay: entry_delay}
    day:
      inputs: {traded_shares: traded_shares}
      answers: [bonus_time]
    month:
      inputs:
        continuous_rate: {mean: continuous_rate}
        auction_rate: auction_rate
        opening_auction_rate: opening_auction_rate
        volatility_rate: volatility_rate
        passive_share: {mean: passive_share}
        quoting_time: {sum: quoting_time}
        effective_trading_time: {sum: effective_trading_time}
        spread_ratio: spread_ratio
        bonus_time: {sum: bonus_time}
        supported_whole_period: whole_month
        passive_turnover: {sum: passive_value}  # added
      answers: [sponsor_requirements_met, aqtb, atwsbs, single_rating, fees_at_stake]
      incentives: [fee_reimbursed]
    for_issuer: [single_rating]
    headings:
      sponsor_requirements_met: met
      fee_reimbursed: fees
      single_rating: rating
      continuous_rate: continuous
      auction_rate: auctions
      opening_auction_rate: opening
      volatility_rate: volatility
      passive_share: passive
      aqtb: AQTB
      atwsbs: ATWSBS
      fees_at_stake: at stake
