"""Every fault of a book at once, in every version, without running it on data."""

from fwbrules.linting.checks import lint

__all__ = ["lint"]
