"""The same jobs coded directly in Decimal, Polars and the ZEN engine, to measure against."""
