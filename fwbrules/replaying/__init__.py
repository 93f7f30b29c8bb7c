"""Running recorded answers again, and the evidence of a whole run."""

from fwbrules.replaying.records import Replay, replay

__all__ = ["Replay", "replay"]
