"""Xetra's instrument file: reading it, the limits that it gives, and auditing them."""

from fwbrules.xetra.instruments.reading import read_instruments

__all__ = ["read_instruments"]
