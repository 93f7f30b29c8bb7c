title: Rating
source: guide
effective: 2020-02-04
announced: 2020-02-01  # the date on its pages
effective_note: The date is that of Circular 085/19.
binds: sponsor

rules:
  rated:
    title: The instrument is rated
    cite: §5
    verdict: none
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
        basis: inferred
        note: There was no valid quote, so there is no spread to average; the 0 comes from the bonus for trades alone and says nothing of the quoting.
      - value: none
    examples:
      - {given: {quoting_time: 27000 s, bonus_time: 1800 s, spread_ratio: 80 %}, expect: 75 %}
      - {given: {quoting_time: 0 s, bonus_time: 60 s}, expect: 0 %}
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
    verdict: none
    formula: plus_mark_in_use and min_passive_share is not None and passive_share >= min_passive_share
    examples:
      - {given: {liquidity_class: 2, segment: scale, passive_share: 5 %}, expect: true}

  single_quoting_time_grade:
    title: Grade for the quoting time in a monthly rating
    cite: §5.1
    cases:
      - when: quoting_time_grade == 'A'
        value: A
      - when: requirements_waived
        value: B
        basis: inferred
        note: The guide derives a single rating's A from the minimum having been met; while that is waived, its table is read as deciding.
      - value: A
        basis: inferred
        note: The guide allows a single rating no other first letter than A, though its table and the report description would give B for a short quoting time.
    examples:
      - {given: {aqtb: 89 %}, expect: A}

  single_rating:
    title: Monthly rating in one equity
    cite: §5, §5.1
    cases:
      - when: rated and sponsor_requirements_met and spread_grade is not None
        formula: >-
          single_quoting_time_grade + spread_grade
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

  rating_fee_per_equity:
    title: Monthly fee for the rating of one category A equity
    source: 080/19
    cite: rating fee; also Guide §5
    basis: external
    note: The guide refers to the price list, which was not available; the figure is the circular's.
    stricter: higher
    value: 50 EUR

  monthly_rating_fee:
    title: Monthly fee for the rating of category A equities
    cite: §5
    note: An order covers all such equities of the sponsor.
    unit: EUR
    stricter: higher
    cases:
      - when: rating_ordered
        formula: category_a_equities * rating_fee_per_equity
      - value: 0 EUR
    examples:
      - {given: {rating_ordered: true, category_a_equities: 7}, expect: 350 EUR}
      - {expect: 0 EUR}

  rating_cancelled_from:
    title: First day without the cancelled rating of category A equities
    cite: §5
    formula: next_month(cancelled_on)
    examples:
      - {given: {cancelled_on: 2021-03-01}, expect: 2021-04-01}
      - {given: {cancelled_on: 2021-12-31}, expect: 2022-01-01}
