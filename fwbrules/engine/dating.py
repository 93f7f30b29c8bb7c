"""`dated_by`: a date among the inputs decides which text of a rule applies."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from typing import TYPE_CHECKING

from fwbrules.engine.caveat import Caveat
from fwbrules.errors import InputError, Undetermined
from fwbrules.values.dates import to_date

if TYPE_CHECKING:
    from fwbrules.engine.rules import Rules

_OF_THE_DAY = ("beyond_verified", "gap", "start_unknown")


def caveats_of_dates(rules: "Rules", rule: str, given: Mapping[str, object]) -> list[Caveat]:
    """The doubts about the days that date `rule`, or a rule that it reads.

    Raises `InputError` if one of those days lies under another text than the day that was asked.
    """
    caveats: list[Caveat] = []
    for name, dated_by in rules.version.dated(rule).items():
        day = _day(given.get(dated_by), rules.book.timezone)
        if day is None or day == rules.on or name in given:
            continue
        try:
            then = rules.book.on(day, **rules.stance)
        except Undetermined as error:
            cause = f"{name} follows the text in force on {dated_by}, and {error}"
            raise Undetermined(cause) from None
        if _texts(then, name) != _texts(rules, name):
            raise InputError(
                f"{name} follows the text in force on {dated_by} = {day}, which is not the text "
                f"of {rules.on}; ask for {day}",
                input=dated_by,
                ask_on=day,
            )
        caveats += then.common_caveats
        for read in _texts(then, name):
            if text := then.version.texts.get(read):
                caveats += (caveat for caveat in text.caveats if caveat.code in _OF_THE_DAY)
    return caveats


def _day(given: object, timezone: str | None) -> date | None:
    """None if the input is left out, unknown, or no date, which the evaluation then deals with."""
    with suppress(ValueError):
        return to_date(given, timezone)
    return None


def _texts(rules: "Rules", rule: str) -> dict[str, object]:
    """The text of `rule` and of each rule that it reads, or else why there is none."""
    version = rules.version
    return {
        name: version.texts[name].rule if name in version.texts else version.absent[name].reason
        for name in (rule, *version.signature(rule).rules)
    }
