title: Trading hours
source: ordinance-13
effective: 2015-11-30
binds: exchange

rules:
  trading_extension_allowed:
    title: The Board may extend trading beyond the close
    cite: §118(3)
    new: true
    inputs:
      fault_blocks_closing_auction:
        title: A fault of the trading system keeps the closing auction from being held in time
        type: boolean
      timely_fix_expected: {title: A fix is expected reasonably soon after the close, type: boolean}
    all_of:
      fault: {formula: fault_blocks_closing_auction, cite: §118(3) sentence 1}
      timely_fix: {formula: timely_fix_expected, cite: §118(3) sentence 2}
    examples:
      - given: {fault_blocks_closing_auction: true, timely_fix_expected: false}
        expect: false
        failures: [timely_fix]
