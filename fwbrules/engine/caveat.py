"""What an answer depends on beyond the stated text."""

from typing import NamedTuple

from fwbrules.model.bodies import Grounds


class Caveat(NamedTuple):
    """`code` is `beyond_verified`, `gap`, `start_unknown` or `inferred`."""

    code: str
    text: str

    def __str__(self) -> str:
        return f"{self.code}: {self.text}"


def reading(rule: str, grounds: Grounds) -> Caveat:
    """The caveat of a path that passes `basis: inferred`."""
    return Caveat("inferred", f"{rule}: {grounds.note or 'a reading of ' + grounds.citation}")
