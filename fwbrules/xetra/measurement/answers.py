"""Moved to the engine."""

from fwbrules.engine.answer import Answer as Answer
