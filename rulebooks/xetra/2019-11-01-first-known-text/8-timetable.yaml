title: Timetable
source: auction-plan
effective: 2019-11-01
effective_note: The auction plan is undated; the book begins with Circular 072/19.
binds: market_maker

# The nominal times, which measuring assumes where it is given no phases. A real call ends at a
# random moment shortly after its time.
rules:
  opening_call_start:
    title: Start of the opening auction's call
    cite: opening auction
    binds: sponsor
    basis: inferred
    note: Circular 052/25 gives the former start as 08:50 or 08:51; the earlier is taken.
    value: 08:50

  continuous_trading_start:
    title: Start of continuous trading
    cite: opening auction
    basis: inferred
    note: Circular 052/25 gives 09:00 to 09:04 by segment, as before; the earliest is taken.
    value: 09:00

  intraday_call_start:
    title: Start of the intraday auction's call
    cite: intraday auction
    basis: inferred
    note: The timetable by segment was not available; the usual midday time is taken for every instrument and day.
    value: 13:00

  intraday_call_end:
    title: End of the intraday auction's call
    cite: intraday auction
    basis: inferred
    note: The two minutes of the DAX auction are taken for every instrument and day, though it takes five when Eurex contracts expire.
    value: 13:02

  last_exchange_day_of_year:
    title: The day is the year's last exchange day
    cite: last trading day
    verdict: none
    formula: is_exchange_day(trading_day) and next_exchange_day(trading_day) >= next_year(trading_day)
    examples:
      - {given: {trading_day: 2021-12-30}, expect: true}
      - {given: {trading_day: 2023-12-28}, expect: false}
      - {given: {trading_day: 2023-12-29}, expect: true}

  closing_call_start:
    title: Start of the closing auction's call
    cite: closing auction
    cases:
      - when: last_exchange_day_of_year
        value: 14:00
        cite: last trading day
        basis: external
        note: The exchange announces this day each year; its usual close is that of the exchange_calendars library.
      - value: 17:30
        basis: external
        note: Deutsche Börse's page on Designated Sponsors gives this as the end of trading hours.
    examples:
      - {given: {trading_day: 2021-12-29}, expect: 17:30}
      - {given: {trading_day: 2021-12-30}, expect: 14:00}

  closing_call_end:
    title: End of the closing auction's call
    cite: closing auction
    binds: sponsor
    cases:
      - when: last_exchange_day_of_year
        value: 14:05
        cite: last trading day
        basis: inferred
        note: The call is taken to last as long as on other days.
      - value: 17:35
        basis: external
        note: Circular 052/25 has the phases after the closing auction start at this time.
    examples:
      - {given: {trading_day: 2021-12-29}, expect: 17:35}
      - {given: {trading_day: 2021-12-30}, expect: 14:05}
