title: Market making
source: rts8
effective: 2018-01-03

obligations:
  daily_presence:
    title: Daily presence as a market maker
    cite: Art. 2(1)(b)
    binds: market_maker
    note: The hours are those of the venue's continuous trading, so measuring needs its phases.
    valid: valid_market_maker_quote
    one_instrument_suffices: true
    day:
      inputs: {continuous_rate: continuous_rate}
      answers: [daily_presence_met]
