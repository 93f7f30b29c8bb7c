"""Measuring event by event, for `fwbrules.Monitor`. Nothing here needs Polars.

`moments` places an event in its day. The `day` hands it to its instrument, whose `quotes` are
judged and counted on a `stopwatch`. A `status` is read from those.
"""
