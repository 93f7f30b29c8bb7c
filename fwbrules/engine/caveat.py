"""What an answer depends on beyond the stated text."""

from collections.abc import Collection
from typing import NamedTuple, NoReturn, Self

from fwbrules.errors import InputError, excerpt, expect
from fwbrules.model.bodies import Grounds

CODES = ("beyond_verified", "gap", "inferred", "start_unknown")


class _CodeAndText(NamedTuple):
    code: str
    text: str


class Caveat(_CodeAndText):
    """`code` is `beyond_verified`, `gap`, `start_unknown` or `inferred`.

    It unpacks and compares as `(code, text)`, so an answer carries a caveat that several rules
    share only once, with the first of them that it read.
    """

    code: str
    text: str
    rule: str | None = None
    """The rule whose text it concerns; None if it concerns the day."""
    reading: str | None = None
    """Of an `inferred` one, the words on how the source is read, which rules may share."""

    def __new__(
        cls, code: str, text: str, rule: str | None = None, reading: str | None = None
    ) -> Self:
        caveat = super().__new__(cls, code, text)
        vars(caveat).update(rule=rule, reading=reading)
        return caveat

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a caveat cannot be changed")

    def __str__(self) -> str:
        return f"{self.code}: {self.text}"


def accepted(codes: Collection[str], known: Collection[str] = CODES) -> tuple[str, ...]:
    expect("accept", codes, Collection, "a list of the codes of caveats")
    codes = [codes] if isinstance(codes, str) else codes
    for code in codes:
        if not isinstance(code, str) or code not in known:
            raise InputError(f"no caveat '{excerpt(code)}' to accept; there are {', '.join(known)}")
    return tuple(sorted(set(codes)))


def reading(rule: str, grounds: Grounds) -> Caveat:
    """The caveat of a path that passes `basis: inferred`."""
    words = grounds.note or f"a reading of {grounds.citation}"
    return Caveat("inferred", f"{rule}: {words}", rule, words)
