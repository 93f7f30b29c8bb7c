title: Liquidity
source: guide
effective: 2020-02-04
announced: 2020-02-01  # the date on its pages
effective_note: The date is that of Circular 085/19.
binds: market_maker

rules:
  category_a_max_xlm:
    title: Highest XLM in category A
    cite: §3
    stricter: lower
    value: 100 bp

  category_a_min_turnover:
    title: Lowest daily turnover in category A
    cite: §3
    stricter: higher
    value: 2500000 EUR

  illiquid_missing_share:
    title: Share of measuring times without an XLM from which an equity is illiquid
    cite: §3.1, footnote
    stricter: lower
    value: 10 %

  liquidity_category:
    title: Liquidity category
    cite: §3
    note: The XLM is measured without the quotes of Designated Sponsors.
    cases:
      - when: new_issue or xlm_25k_missing >= illiquid_missing_share
        value: B
      - when: xlm_25k <= category_a_max_xlm and average_turnover >= category_a_min_turnover
        value: A
      - value: B
    examples:
      - {given: {xlm_25k: 100 bp, average_turnover: 2500000 EUR}, expect: A}
      - {given: {xlm_25k: 100.01 bp, average_turnover: 9000000 EUR}, expect: B}

  liquidity_class:
    title: Liquidity class
    cite: §4.1
    note: The XLM is measured without the quotes of Designated Sponsors.
    cases:
      - when: new_issue
        value: 3
        cite: §3
      - when: liquidity_category == 'A'
        value: 4
      - when: xlm_10k_missing >= illiquid_missing_share
        value: 3
        basis: inferred
        note: The guide calls such an equity illiquid without naming a class; it is put in the least liquid.
      - table:
          rows: xlm_10k
          values:
            up to 100 bp: 1
            up to 500 bp: 2
            otherwise: 3
    examples:
      - {given: {liquidity_category: B, xlm_10k: 500 bp}, expect: 2}
      - {given: {xlm_25k: 20 bp, average_turnover: 9000000 EUR}, expect: 4}

  foreign_max_xlm:
    title: Highest XLM at which a foreign equity needs no sponsor
    cite: §3
    binds: sponsor
    stricter: lower
    value: 120 bp

  foreign_min_turnover:
    title: Lowest daily turnover at which a foreign equity needs no sponsor
    cite: §3
    binds: sponsor
    stricter: higher
    value: 50000 EUR

  sponsor_required:
    title: Continuous trading needs a Designated Sponsor
    cite: §3
    verdict: none
    binds: sponsor
    cases:
      - when: product != 'equity'
        value: true
      - when: liquidity_category == 'A'
        value: false
      - when: >-
          foreign_quotation_board and not reference_market_is_xetra
          and (xlm_3_months <= foreign_max_xlm or turnover_3_months >= foreign_min_turnover)
        value: false
      - value: true
    examples:
      - {given: {liquidity_category: B, segment: scale}, expect: true}
      - given: {liquidity_category: B, segment: quotation_board, domestic: false, reference_market_is_xetra: false, xlm_3_months: 120 bp}
        expect: false

  trading_model:
    title: How the instrument trades
    cite: §3
    binds: sponsor
    cases:
      - when: sponsored or not sponsor_required
        value: continuous
      - when: product == 'equity' and reference_market_is_xetra
        value: specialist_auction
        note: It trades only in the continuous auction of the Frankfurt specialist model.
      - value: not_continuous
        note: The guide does not say where it trades instead.
    examples:
      - {given: {sponsored: false, liquidity_category: A}, expect: continuous}
      - given: {sponsored: false, liquidity_category: B, segment: scale, reference_market_is_xetra: true}
        expect: specialist_auction
      - {given: {sponsored: false, product: etf}, expect: not_continuous}

  xlm_category_volume:
    title: Order volume of the XLM for the category
    cite: §3.1
    value: 25000 EUR

  xlm_class_volume:
    title: Order volume of the XLM for the class
    cite: §4.1
    value: 10000 EUR

  category_window:
    title: Window of the XLM and turnover for the category
    cite: §3.1, §3.2
    value: 4 months

  class_window:
    title: Window of the XLM for the class
    cite: §4.1
    value: 3 months

  foreign_window:
    title: Window of the XLM and turnover of a foreign equity
    cite: §3
    binds: sponsor
    value: 3 months

  category_review_months:
    title: Months in which the category is reviewed
    cite: §3
    value: [February, May, August, November]

  class_review_interval:
    title: Interval at which the class is reviewed
    cite: §4.1
    value: 1 month

  turnover_busiest_days_dropped:
    title: Most active days left out of each month's turnover
    cite: §3.2
    value: 3

  turnover_quietest_days_dropped:
    title: Least active days left out of each month's turnover
    cite: §3.2
    value: 3
