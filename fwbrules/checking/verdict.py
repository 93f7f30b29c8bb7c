"""What became of one question."""

from typing import Literal, NamedTuple

from fwbrules.checking.questions import Question
from fwbrules.engine.result import Result
from fwbrules.errors import Error

Outcome = Literal["passed", "failed", "answered", "undetermined", "not in force", "error"]


class Verdict(NamedTuple):
    """The answer to a question as cells of a table, or its `error`."""

    question: Question
    outcome: Outcome
    """`passed` or `failed` for a yes/no rule, and `answered` for any other."""
    value: str = ""
    failures: tuple[str, ...] = ()
    caveats: tuple[str, ...] = ()
    """Their codes, sorted."""
    fingerprint: str = ""
    error: Error | None = None
    result: Result | None = None
    """With the figures behind the verdict; `Judge.result` gives it where this is None."""

    def located(self, file: str) -> str:
        """The error's message, with the file and the line of its row."""
        return f"{file}:{self.question.line}: {self.error.message}" if self.error else ""
