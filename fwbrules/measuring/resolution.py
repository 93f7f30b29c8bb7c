"""How finely times and prices are counted, so that every sum is a whole number."""

SECOND = 10**9
DAY = 26 * 3600 * SECOND
"""Room for the longest day. Times count what has elapsed since midnight, across a clock change."""
PRICE_DECIMALS = 8
PERCENT_DECIMALS = 13
