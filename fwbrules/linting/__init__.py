"""Every fault of a book at once, in every version, without running it on data."""

from fwbrules.linting.book import lint

__all__ = ["lint"]
