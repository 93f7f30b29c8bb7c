"""Measuring event by event, for `fwbrules.Monitor`. Nothing here needs Polars.

`moments` places an event in its day. The `day` hands it to the `quoting` in its instrument, where
`quotes` are judged and their time is counted in its `quoting`. A `status` is read from those.
"""
