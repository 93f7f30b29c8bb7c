"""Days added up: a `month`, what an unfinished one still `needs`, and the `quarter`."""

from fwbrules.xetra.measurement.months.month import Month, days_of_month, exchange_days
from fwbrules.xetra.measurement.months.needs import Needs
from fwbrules.xetra.measurement.months.quarter import Quarter, quarters_of

__all__ = ["Month", "Needs", "Quarter", "days_of_month", "exchange_days", "quarters_of"]
