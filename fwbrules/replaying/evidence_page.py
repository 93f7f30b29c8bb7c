"""The page of an evidence folder, for a reader who has only a browser."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from fwbrules.checking import Judge
from fwbrules.engine.book import Book
from fwbrules.engine.explanation import Step
from fwbrules.engine.record import SETTINGS
from fwbrules.engine.rules import Rules
from fwbrules.loading.packs import procedures_remark
from fwbrules.prose.document import (
    BREAK,
    Block,
    Code,
    Fold,
    Grid,
    Heading,
    Inline,
    Items,
    Link,
    Styled,
)
from fwbrules.replaying.evidence import BOOK, INDEX, RESULTS
from fwbrules.replaying.records import Record, question_of, read_records
from fwbrules.values.literals import describe

_ROWS_SHOWN = 200
_EMPTY_CELL = {"value": None, "unit": None, "origin": "an empty cell"}


def page(index: Record, book: Book, results: Iterable[Block]) -> Iterator[Block]:
    yield Heading(1, f"Evidence: fwbrules {index['command']}, {book.title}")
    yield f"Made at {index['made']} by fwbrules {index['version']}."
    yield Items(index["messages"]) if index["messages"] else ""
    yield Heading(2, "The question")
    yield Grid(
        ["Option", "Value"],
        [[Code(k), describe(v).strip("[]")] for k, v in index["options"].items()],
    )
    yield Heading(2, "The rules")
    yield f"The book {book.origin.label} covers {book.coverage}."
    yield from (f"The draft {draft} was laid on top of it." for draft in book.drafts)
    yield (Link(BOOK, BOOK), " holds every text; its SHA-256 is ", Code(index["sha256"][BOOK]))
    yield procedures_remark(book)
    yield Heading(2, "The inputs")
    files = ((each, *item) for each in index["inputs"] for item in each["sha256"].items())
    yield Items([(str(Path(e["path"], name)), BREAK, Code(sha)) for e, name, sha in files])
    yield Heading(2, "The results")
    yield (Link(RESULTS, RESULTS), " holds every row in full.")
    yield from results
    yield Heading(2, "To verify it")
    yield (
        Code("fwbrules replay FOLDER"),
        f" checks each file against its SHA-256 in {INDEX}, runs the command again with the "
        "packed rules, and compares every row.",
    )


def judged(results: Path, book: Book) -> Iterator[Block]:
    """A fold for each row, which holds its inputs and each step to its answer."""
    yield f"The first {_ROWS_SHOWN} rows of each outcome follow; open one to see its grounds."
    counts = Counter[str]()
    for row in read_records(str(results)):
        counts[outcome := row["outcome"]] += 1
        if counts[outcome] <= _ROWS_SHOWN:
            about = filter(None, [f"Line {row['line']}", row["on"], row["isin"]])
            failures = "".join(f"; {f['name']}: {f['reason']}" for f in row["failures"])
            answer = row["text"] if outcome == "answered" else outcome
            doubt = " (with a caveat)" * bool(row["caveats"])
            yield Fold(f"{', '.join(about)}: {answer}{doubt}{failures}", [*_grounds(row, book)])


def _grounds(row: Record, book: Book) -> Iterator[Block]:
    if row["error"]:
        yield row["error"]
        return
    judge = Judge(book, row["rule"], **{name: row[name] for name in SETTINGS})
    rules, result = judge.rules_on(row["on"]), judge.answer(question_of(row, judge)).result
    declared = rules.inputs(judge.rule)
    title = rules[judge.rule].title if judge.rule in rules else judge.rule
    yield Styled(f"{title}: {row['text']} [{row['citation'] or 'supplied'}]", "strong")
    read = dict.fromkeys(row.get("empty_cells", ()), _EMPTY_CELL) | row["inputs"]
    inputs: list[list[Inline]] = [
        [declared[n].title, Code(n), f"{describe(e['value'])} {e['unit'] or ''}", e["origin"]]
        for n, e in read.items()
        if n in declared
    ]
    yield Grid(["Input", "Name", "Value", "Origin"], inputs) if inputs else ""
    yield "" if result is None else _steps(result.steps, rules)
    yield from (f"Caveat, {each['code']}: {each['text']}" for each in row["caveats"])


def _steps(steps: Iterable[Step], rules: Rules) -> Items:
    items: list[Inline | Items] = []
    for step in (step for step in steps if step.kind not in ("supplied", "default")):
        cited = step.citation and step.kind in ("rule", "condition")
        title = rules[step.rule].title if step.kind == "rule" and step.rule in rules else None
        text = f"{title or step.kind}: {step.text}"
        items.append((text, Styled(f" [{step.citation}]", "quiet") if cited else ""))
        items += [_steps(step.steps, rules)] if step.steps else []
    return Items(items)
