title: Rating
source: guide
effective: 2020-02-04
basis: external
note: The date is that of Circular 085/19.

rules:
  rated:
    title: The instrument is rated
    cite: §5
    formula: >-
      product == 'equity' and supported_whole_period and not foreign_quotation_board
      and (liquidity_class != 4 or rating_ordered)
    examples:
      - {given: {segment: scale, liquidity_class: 2}, expect: true}
      - {given: {segment: prime_standard, liquidity_class: 4}, expect: false}

  bonus_per_quote_size:
    title: Bonus for each minimum quote size traded
    cite: §5.1
    stricter: lower
    value: 30 minutes

  bonus_time:
    title: Rating bonus for turnover
    cite: §5.1
    unit: s
    formula: traded_shares / min_quote_size * bonus_per_quote_size
    examples:
      - {given: {traded_shares: 698, min_quote_size: 349}, expect: 3600 s}

  aqtb:
    title: Average quoting time with bonus (AQTB)
    cite: §5.1
    unit: "%"
    cases:
      - when: quoting_time + bonus_time <= effective_trading_time
        formula: (quoting_time + bonus_time) / effective_trading_time
      - formula: (quoting_time + bonus_time) / effective_trading_time
        basis: inferred
        note: The guide names no cap, so the bonus may lift the figure above the whole trading time.
    examples:
      - {given: {quoting_time: 27000 s, bonus_time: 1800 s, effective_trading_time: 30000 s}, expect: 96 %}

  atwsbs:
    title: Average time-weighted spread with bonus (ATWSBS)
    cite: §5.1
    note: The bonus counts as time quoted without any spread.
    unit: "%"
    cases:
      - when: quoting_time > 0
        formula: spread_ratio * quoting_time / (quoting_time + bonus_time)
      - when: bonus_time > 0
        formula: 0
      - value: none
    examples:
      - {given: {quoting_time: 27000 s, bonus_time: 1800 s, spread_ratio: 80 %}, expect: 75 %}
      - {given: {quoting_time: 0 s, bonus_time: 0 s}, expect: none}

  quoting_time_grade:
    title: Grade for the quoting time
    cite: §5.1
    table:
      rows: aqtb
      values:
        from 90 %: A
        otherwise: B
    examples:
      - {given: {aqtb: 90 %}, expect: A}

  spread_grade:
    title: Grade for the spread
    cite: §5.1
    cases:
      - when: atwsbs is None
        value: none
      - table:
          rows: atwsbs
          values:
            up to 75 %: A
            up to 80 %: B
            up to 85 %: C
            otherwise: D
    examples:
      - {given: {atwsbs: 75.01 %}, expect: B}

  plus_earned:
    title: The month's rating carries the "+"
    source: 006/20
    cite: passive share
    formula: min_passive_share is not None and plus_mark_in_use and passive_share >= min_passive_share
    examples:
      - {given: {liquidity_class: 2, segment: scale, passive_share: 5 %}, expect: true}

  single_rating:
    title: Monthly rating in one equity
    cite: §5, §5.1
    cases:
      - when: rated and sponsor_requirements_met and spread_grade is not None
        formula: >-
          quoting_time_grade + spread_grade
          + ('+' if plus_earned else '')
          + ('e' if enlight and enlight_mark_in_use else '')
      - value: none
    examples:
      - given: {liquidity_class: 2, segment: scale, sponsor_requirements_met: true, aqtb: 95 %, atwsbs: 78 %, passive_share: 5 %, enlight: true}
        expect: AB+e

  min_compliant_share:
    title: Share of equities that must meet the requirements for a quarterly rating
    cite: §5
    stricter: higher
    value: 90 %

  min_enlight_share:
    title: Share of equities in Xetra EnLight for a quarterly "e"
    cite: §5
    stricter: higher
    value: 90 %

  min_plus_share:
    title: Share of equities with the "+" for a quarterly "+"
    source: 006/20
    cite: quarterly rating
    stricter: higher
    value: 90 %

  quarterly_rating:
    title: Quarterly rating over all equities
    cite: §5, §5.1
    cases:
      - when: compliant_share >= min_compliant_share
        formula: >-
          quoting_time_grade(aqtb=mean_aqtb) + spread_grade(atwsbs=mean_atwsbs)
          + ('+' if plus_share >= min_plus_share and plus_mark_in_use else '')
          + ('e' if enlight_share >= min_enlight_share and enlight_mark_in_use else '')
      - value: none
    examples:
      - {given: {compliant_share: 90 %, mean_aqtb: 89.5 %, mean_atwsbs: 83 %, enlight_share: 90 %}, expect: BCe}
      - {given: {compliant_share: 89.9 %}, expect: none}
