"""Days added up: a `month`, what an unfinished one still `needs`, and the `quarter`."""

from fwbrules.xetra.measurement.months.month import Month
from fwbrules.xetra.measurement.months.needs import Needs
from fwbrules.xetra.measurement.months.quarter import Quarter, quarters_of

__all__ = ["Month", "Needs", "Quarter", "quarters_of"]
