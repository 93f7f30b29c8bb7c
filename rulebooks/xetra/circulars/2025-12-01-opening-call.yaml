title: Timetable
source: 052/25
effective: 2025-12-01
note: The call of the opening auction starts five minutes later.

rules:
  opening_call_start:
    title: Start of the opening auction's call
    cite: opening auction
    value: 08:55
