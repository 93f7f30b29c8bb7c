"""The page of an evidence folder, for a reader who has only a browser, or only its printout."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from fwbrules.checking import Judge
from fwbrules.engine.book import Book
from fwbrules.engine.explanation import Step
from fwbrules.engine.record import SETTINGS
from fwbrules.engine.rules import Rules
from fwbrules.loading.packs import procedures_remark
from fwbrules.plurals import counted
from fwbrules.prose.document import (
    BREAK,
    Block,
    Code,
    Fold,
    Grid,
    Group,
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
_ALGORITHM = (
    "The sources say what is required, and not how a log becomes a figure. That algorithm is this "
    "library's reading of them, so the venue's own figures may differ."
)


def page(
    index: Record,
    book: Book,
    results: Path,
    *,
    changes: Sequence[str],
    versions: Collection[Rules],
    document: Sequence[Block],
) -> Iterator[Block]:
    """`changes` are sentences on what was laid on the book, and `versions` gave the answers.

    `document` is a measurement as its reader sees it. The rows of `check` come from `results`.
    """
    is_check = index["command"] == "check"
    yield Heading(1, f"Evidence: fwbrules {index['command']}, {book.title}")
    yield f"Made at {index['made']} by fwbrules {index['version']}. It is not legal advice."
    yield from (Styled(sentence, "warning") for sentence in changes)
    if messages := [message for message in index["messages"] if message not in changes]:
        yield Items(messages)
    yield Heading(2, "The question")
    options = index["options"].items()
    yield Grid(["Option", "Value"], [[Code(key), _option(value)] for key, value in options])
    yield Heading(2, "The rules")
    yield f"The book {book.origin.label} covers {book.coverage}."
    by_version = _by_version(versions)
    for fingerprint, days in by_version.items():
        yield (f"{_period(days)}, the rules have the fingerprint ", Code(fingerprint), ".")
    yield (Link(BOOK, BOOK), " holds every text; its SHA-256 is ", Code(index["sha256"][BOOK]))
    yield procedures_remark(book)
    if index["holidays"]:
        yield f"Exchange days are those of the package holidays {index['holidays']}."
    yield Heading(2, "The caveats")
    if not is_check:
        yield _ALGORITHM
    yield _caveats(results)
    yield Heading(2, "The inputs")
    yield Items(list(_inputs(index)))
    yield Heading(2, "The results")
    yield (Link(RESULTS, RESULTS), " holds every row in full.")
    yield from _checked_rows(results, book) if is_check else document
    yield Heading(2, "The sources")
    yield from _sources(by_version.values(), index["options"].get("RULE"), results)
    yield Heading(2, "To verify it")
    yield (
        Code("fwbrules replay FOLDER"),
        f" checks each file against its SHA-256 in {INDEX}, runs the command again with the "
        "packed rules, and compares every row.",
    )


def _option(value: object) -> str:
    return ", ".join(map(str, value)) if isinstance(value, list | tuple) else describe(value)


def _inputs(index: Record) -> Iterator[Inline]:
    for entry in index["inputs"]:
        for name, digest in entry["sha256"].items():
            size = counted(entry["bytes"][name], "byte")
            yield f"{Path(entry['path'], name)} ({size})", BREAK, Code(digest)


def _by_version(versions: Collection[Rules]) -> dict[str, list[Rules]]:
    """By fingerprint, the rules of each day that has it."""
    days: dict[str, list[Rules]] = {}
    for rules in sorted(versions, key=lambda rules: rules.on):
        days.setdefault(rules.fingerprint, []).append(rules)
    return days


def _period(days: list[Rules]) -> str:
    first, last = days[0].on, days[-1].on
    return f"On {first}" if first == last else f"From {first} to {last}"


def _sources(versions: Iterable[list[Rules]], rule: str | None, results: Path) -> Iterator[Block]:
    """The citation of the `rule` that was checked, or else of what was measured.

    Each is followed by the rules that it can rest on. A later version shows only what differs.
    """
    measured = set() if rule else {row.get("obligation") for row in read_records(str(results))}
    cited: list[list[str]] = []
    for days in versions:
        rules = days[0]
        asked = [rule] if rule else _measured_rules(rules, measured)
        names = (name for each in asked for name in (each, *rules.dependencies(each)))
        texts = [rules[name] for name in dict.fromkeys(names) if name in rules]
        sources = [[text.title, text.citation] for text in texts]
        if others := [source for source in sources if source not in cited]:
            yield f"{_period(days)}, these differ:" if cited else f"{_period(days)}:"
            yield Grid(["Rule", "Source"], others)
        cited = sources


def _measured_rules(rules: Rules, measured: set[str | None]) -> Iterator[str]:
    """Those that the `measured` obligations name; those of all, if the rows do not say which."""
    for name, obligation in rules.obligations.items():
        if name in measured or not any(measured):
            yield from (mention.rule for mention in obligation.mentions())


def _caveats(results: Path) -> Block:
    """Each caveat of any row. A measurement's rows have its code, and their notes its words."""
    counts = Counter[str]()
    for row in read_records(str(results)):
        found = [each for key in row if key.startswith("caveats") for each in row[key] or ()]
        words = (each if isinstance(each, str) else _caveat(each) for each in found)
        counts.update(dict.fromkeys(words, 1))
    if not counts:
        return "No row carries a caveat."
    return Grid(["Caveat", "Rows"], [[text, f"{rows:,}"] for text, rows in counts.items()], right=1)


def _caveat(caveat: Record) -> str:
    return f"{caveat['code']}: {caveat['text']}"


def _checked_rows(results: Path, book: Book) -> Iterator[Block]:
    """A line for each row, which opens to its inputs and each step to its answer."""
    counts, folds = Counter[tuple[str, ...]](), []
    for row in read_records(str(results)):
        codes = sorted({caveat["code"] for caveat in row["caveats"]})
        kind = (row["outcome"], *codes)
        counts[kind] += 1
        if counts[kind] <= _ROWS_SHOWN:
            folds.append(Fold(_verdict_line(row, codes), list(_grounds(row, book))))
    if len(folds) < counts.total():
        yield (
            f"{len(folds):,} of the {counts.total():,} rows follow: the first {_ROWS_SHOWN} of "
            "each outcome, and as many again for each kind of caveat."
        )
    yield "On a screen, a row opens to show its inputs and each step to its answer."
    yield Group("div", {"class": "rows"}, folds)


def _verdict_line(row: Record, codes: list[str]) -> str:
    line = ", ".join(filter(None, [f"Line {row['line']}", row["on"], row["isin"]]))
    line += f": {row['text'] if row['outcome'] == 'answered' else row['outcome']}"
    if codes:
        line += f" (caveat: {', '.join(codes)})"
    if row["error"]:
        line += f"; {row['error']}"
    for failure in row["failures"]:
        line += f"; {failure['name']}: {failure['reason']}"
    return line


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
    inputs: list[list[Inline]] = []
    for name, entry in read.items():
        if name in declared:
            value = f"{describe(entry['value'])} {entry['unit'] or ''}"
            inputs.append([declared[name].title, Code(name), value, entry["origin"]])
    if inputs:
        yield Grid(["Input", "Name", "Value", "Origin"], inputs)
    if result is not None:
        yield _steps(result.steps, rules)
    for caveat in row["caveats"]:
        yield f"Caveat, {_caveat(caveat)}"


def _steps(steps: Iterable[Step], rules: Rules) -> Items:
    items: list[Inline | Items] = []
    for step in steps:
        if step.kind in ("supplied", "default"):  # the table of inputs has these
            continue
        title = rules[step.rule].title if step.kind == "rule" and step.rule in rules else step.kind
        is_cited = step.citation and step.kind in ("rule", "condition")
        citation = Styled(f" [{step.citation}]", "quiet") if is_cited else ""
        items.append((f"{title}: {step.text}", citation))
        if step.steps:
            items.append(_steps(step.steps, rules))
    return Items(items)
