# Years that the `holidays` library does not cover: the weekdays on which the exchange was closed.
# New Year, Good Friday, Easter Monday, 1 May, 24 to 26 and 31 December, and two single closures.
XETR:
  2013: [01-01, 03-29, 04-01, 05-01, 12-24, 12-25, 12-26, 12-31]
  2014: [01-01, 04-18, 04-21, 05-01, 10-03, 12-24, 12-25, 12-26, 12-31]
  2015: [01-01, 04-03, 04-06, 05-01, 05-25, 12-24, 12-25, 12-31]
