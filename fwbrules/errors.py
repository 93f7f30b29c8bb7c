"""The errors of the library, and the helpers that word them."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any


class Error(Exception):
    """The base of every error that the library raises.

    `message` is the cause; `file` and `line` say where it lies, if it lies in a file.

    >>> print(InputError("bid must be above 0 EUR (got -3.10)", "quotes.csv", 14))
    quotes.csv:14: bid must be above 0 EUR (got -3.10)
    """

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(Error):
    """Something that the caller gave is missing, misspelt or out of range.

    >>> import fwbrules
    >>> try:
    ...     fwbrules.in_force("xetra", on="2021-01-08").evaluate("max_spread", liquidity_class=9)
    ... except InputError as error:
    ...     print(error.input, error.missing)
    liquidity_class ()
    """

    input: str | None
    """The name of the input that was refused; None if no single one is to blame."""
    missing: tuple[str, ...]
    """The names of the inputs that the answer still needs."""
    ask_on: date | None
    """If a date among the inputs lies under another text of the rule: the day to ask for."""

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        *,
        input: str | None = None,
        missing: Iterable[str] = (),
        ask_on: date | None = None,
    ) -> None:
        super().__init__(message, file, line)
        self.input = input
        self.missing = tuple(missing)
        self.ask_on = ask_on


class RulebookError(Error):
    """A rulebook is faulty."""


class NoAnswer(Error):
    """The question is sound, but the rules give no answer to it."""

    recorder: Callable[..., dict[str, Any]] = dict
    """Makes the record of the question. The evaluator sets it, and `to_dict` calls it."""

    def to_dict(self, *, labels: Mapping[str, object] | None = None) -> dict[str, Any]:
        """The record, as of a `Result`. If no rule was evaluated, it lacks the question."""
        outcome = "not in force" if isinstance(self, NotInForce) else "undetermined"
        question = self.recorder(labels=labels) if labels is not None else self.recorder()
        return question | {"outcome": outcome, "error": self.message}


class NotInForce(NoAnswer):
    """The rule is known not to apply on that day: it is repealed, or not yet enacted."""


class Undetermined(NoAnswer):
    """The sources do not settle the answer."""


class MissingExtra(Error, ImportError):
    """An optional part of the library is used but not installed."""


def require_polars() -> None:
    """Raises `MissingExtra` unless Polars is installed."""
    from importlib.util import find_spec

    if find_spec("polars") is None:
        raise MissingExtra(
            'this needs the frames extra: run pip install ".[frames]" in your clone of fwbrules'
        )


def expect(name: str, given: object, kind: Any, wanted: str) -> None:
    """Refuse an argument of a public function unless it is an instance of `kind`.

    >>> expect("prefix", 7, str, "text")
    Traceback (most recent call last):
    fwbrules.errors.InputError: prefix must be text (got 7)
    """
    if not isinstance(given, kind):
        raise InputError(f"{name} must be {wanted} (got {excerpt(given)})")


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest known name, if one is near.

    >>> suggestion("max_sprad", ["max_spread", "bid"])
    "; did you mean 'max_spread'?"
    """
    from difflib import get_close_matches

    near = get_close_matches(name[:100].lower(), list(known), n=1, cutoff=0.7)
    return f"; did you mean '{near[0]}'?" if near else ""


def excerpt(given: object, length: int = 60) -> str:
    """What the user gave, short and on one line, for quoting in a message.

    >>> excerpt("two\\nlines")
    'two\\\\nlines'
    """
    try:
        text = str(given)
    except (ValueError, RecursionError):  # an int, or a nesting, that Python will not print
        text = f"a huge {type(given).__name__}"
    text = text if len(text) <= length else text[: length - 1] + "…"
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text) or "nothing"
