"""Instrument files, as `fwbrules.read_instruments` gives them."""

from fwbrules.xetra.instruments import *  # noqa: F403
from fwbrules.xetra.instruments import __all__ as __all__
