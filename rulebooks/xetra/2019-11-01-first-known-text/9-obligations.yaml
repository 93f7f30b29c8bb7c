title: What is measured
source: reports
effective: 2019-11-01
effective_note: The report description is undated; the book begins with Circular 072/19.

obligations:
  sponsor:
    title: Quoting as a Designated Sponsor
    cite: sponsor requirements; also Guide §4, §5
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
      answers: [sponsor_requirements_met, aqtb, atwsbs, single_rating]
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

  market_maker:
    title: Quoting as a Market Maker
    cite: Market Maker requirements; also Exchange Rules §80(1)
    binds: market_maker
    note: The exchange does not publish how it measures, so the method is a reading of its guide and its report description.
    counts: quote_counts
    valid: valid_market_maker_quote
    spread_limit: market_maker_spread_limit
    # A Market Maker has no duty in auctions, but RPTMM001 counts those in which it took part.
    auction: {valid: valid_auction_participation, held: held_to_price_determination, delay: entry_delay}
    one_instrument_suffices: true
    month:
      inputs:
        continuous_rate: {mean: continuous_rate}
      answers: [market_maker_requirements_met]
    headings:
      market_maker_requirements_met: met
      continuous_rate: continuous
