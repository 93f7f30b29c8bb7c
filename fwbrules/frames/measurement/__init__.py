"""From a firm's own logs to the figures that the `xetra` rules judge.

Data flows one way: `logs` and `listings` read the inputs; `timeline`, `stretches` and `trading`
work out one day (`day_job`); `run` gathers the days; `records`, `months` and `quarters` put them to
the rulebook; `columns` and `page` present them. Importing this package does not import Polars.
"""
