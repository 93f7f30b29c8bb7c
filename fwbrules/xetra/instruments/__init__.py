"""Instrument files: reading them, deriving limits from them, and auditing the published one."""

from fwbrules.xetra.instruments.instrument import Instrument, Instruments, Skipped
from fwbrules.xetra.instruments.reading import read_instruments

__all__ = ["Instrument", "Instruments", "Skipped", "read_instruments"]
