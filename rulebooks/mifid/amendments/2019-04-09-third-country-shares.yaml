title: Setting the liquidity band
source: 2019/443
effective: 2019-04-09
binds: authority
note: For a share that trades most outside the Union, the competent authority may count the trades there towards its band.

rules:
  adjustment_min_transactions:
    title: Fewest daily transactions for adjusting an annual figure
    cite: Art. 1 (RTS 11 Art. 3(8)(b))
    new: true
    stricter: higher
    value: 1 trade

  adjustment_allowed:
    title: The competent authority may adjust the number of transactions
    cite: Art. 1 (RTS 11 Art. 3(8))
    new: true
    all_of:
      share: product == 'equity'
      third_country: main_venue_in_third_country
      transactions: publication != 'annual' or average_daily_transactions >= adjustment_min_transactions
    examples:
      - {given: {main_venue_in_third_country: true, average_daily_transactions: 1}, expect: true}
      - {given: {main_venue_in_third_country: true, publication: estimate}, expect: true}
      - given: {product: depositary_receipt, main_venue_in_third_country: true, average_daily_transactions: 0.99}
        expect: false
        failures: [share, transactions]

  adjustment_procedure:
    title: Making an adjustment
    cite: Art. 1 (RTS 11 Art. 3(8), (9))
    new: true
    duty: >-
      The authority takes the trades on the main venue outside the Union into account. It tells the
      authorities of the share's other venues in the Union the new figure, and then has it published.

  adjusted_band_delay:
    title: Time from publishing an adjusted figure to applying it
    cite: Art. 1 (RTS 11 Art. 3(10))
    binds: venue
    new: true
    stricter: lower
    value: 2 days

  adjusted_band_start:
    title: Day from which an adjusted band applies
    cite: Art. 1 (RTS 11 Art. 3(10))
    dated_by: published_on
    binds: venue
    new: true
    formula: after(published_on, adjusted_band_delay)
    examples:
      - {given: {published_on: 2019-04-12}, expect: 2019-04-14, note: A Sunday counts like any day.}
