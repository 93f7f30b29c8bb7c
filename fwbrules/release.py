"""The version of the library, as answers record it."""

__version__ = "0.3.0"
