"""The exchange's nine performance reports: reading, writing and checking them."""

from fwbrules.xetra.reports import *  # noqa: F403
from fwbrules.xetra.reports import __all__ as __all__
