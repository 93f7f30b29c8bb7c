"""Caveats: what an answer depends on beyond the stated text of the law."""

from collections.abc import Collection
from typing import NamedTuple, NoReturn, Self

from fwbrules.errors import InputError, excerpt, expect
from fwbrules.model.bodies import Grounds
from fwbrules.model.change import Change

CODES = ("beyond_verified", "draft", "gap", "inferred", "start_unknown")
"""The codes of the caveats about the rules."""
GAP_CODES = (
    "days_missing",
    "log_ends_early",
    "market_missing",
    "no_trades",
    "stale_limits",
    "undated_limits",
)
"""The codes of gaps in the caller's data. Unless it is accepted, each withholds a verdict that it
could change; `undated_limits` does so only under `strict`."""


class _CodeAndText(NamedTuple):
    code: str
    text: str


class Caveat(_CodeAndText):
    """A doubt that rides on an answer.

    `code` is `draft`, `inferred`, `start_unknown`, `gap` or `beyond_verified`; measuring adds
    codes of its own about the logs.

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


def accepted(
    codes: Collection[str], known: Collection[str] = (*CODES, *GAP_CODES)
) -> tuple[str, ...]:
    """The codes that a caller accepts, validated and sorted."""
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


def draft(rule: str, change: Change) -> Caveat:
    """The caveat of an answer that reads a text of a draft."""
    return Caveat("draft", f"{change.source.title} is a draft, not law", rule)


def is_refused(caveat: Caveat, strict: bool, accept: Collection[str]) -> bool:
    """Whether `strict` withholds an answer for this caveat. The caller asked for a draft."""
    return strict and caveat.code != "draft" and caveat.code not in accept
