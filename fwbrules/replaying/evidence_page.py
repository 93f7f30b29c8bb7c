"""The page of an evidence folder, for a reader who has only a browser."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from fwbrules.engine.book import Book
from fwbrules.model.bodies import Procedure
from fwbrules.prose.document import BREAK, Block, Code, Grid, Heading, Inline, Items, Link, joined
from fwbrules.replaying.evidence_folder import BOOK, INDEX, RESULTS
from fwbrules.replaying.records import Record
from fwbrules.values.literals import describe

_ROWS_SHOWN = 200
_STATUSES = (
    "Nothing was found to fail.",
    "At least one requirement is not met.",
    "At least one row could not be read, so it was not judged.",
    "At least one answer is not settled by the rules; others may fail.",
)
_MEASURED = (
    "isin date month quarter from to causes continuous_rate auction_rate compliant_share "
    "requirements_met failures fee_reimbursed rating undetermined caveats"
)


def page(index: Record, book: Book, rows: Iterable[Record]) -> Iterator[Block]:
    yield Heading(1, f"Evidence: fwbrules {index['command']}, {book.title}")
    yield f"Made at {index['made']} by fwbrules {index['version']}. {_STATUSES[index['status']]}"
    yield Items(index["messages"]) if index["messages"] else ""
    yield Heading(2, "The question")
    yield Grid(["Option", "Value"], [[Code(k), describe(v)] for k, v in index["options"].items()])
    yield Heading(2, "The rules")
    yield f"{book.title} ({book.origin.label}) covers {book.coverage}."
    yield from (f"The draft {draft} was laid on top of it." for draft in book.drafts)
    yield (Link(BOOK, BOOK), " holds every text; its SHA-256 is ", Code(index["sha256"][BOOK]))
    yield procedures_remark(book)
    yield Heading(2, "The inputs")
    files = ((each, *item) for each in index["inputs"] for item in each["sha256"].items())
    yield Items([(str(Path(e["path"], name)), BREAK, Code(sha)) for e, name, sha in files])
    yield Heading(2, "The results")
    yield from _results(rows, book)
    yield Heading(2, "To verify it")
    yield (
        Code("fwbrules replay FOLDER"),
        f" checks each file against its SHA-256 in {INDEX}, runs the command again with the "
        "packed rules, and compares every row.",
    )


def procedures_remark(book: Book) -> str:
    names = sorted({text.body.name for text in book.texts if isinstance(text.body, Procedure)})
    remark = f"A pack holds no code: these procedures come from Python: {', '.join(names)}"
    return remark if names else ""


def _results(rows: Iterable[Record], book: Book) -> Iterator[Block]:
    counts, shown = Counter[str](), []
    caveats: dict[str, None] = {}
    for row in rows:
        counts[kind := row.get("outcome", "")] += 1
        if counts[kind] <= _ROWS_SHOWN:
            shown.append(_judged(row, book) if kind else _measured(row))
        caveats |= (
            {f"Caveat, {c['code']}: {c['text']}": None for c in row["caveats"]} if kind else {}
        )
    left = f" Of {counts.total():,} rows, the first {_ROWS_SHOWN} of each outcome are shown."
    yield (
        Link(RESULTS, RESULTS),
        " holds every row in full.",
        left * (len(shown) < counts.total()),
    )
    if shown:
        yield Grid(list(shown[0]), [list(cells.values()) for cells in shown])
    yield from caveats


def _judged(row: Record, book: Book) -> dict[str, Inline]:
    def words(name: str, read: Record) -> str:
        title = book.inputs[name].title if name in book.inputs else ""
        value = "unknown" if "unknown" in read else describe(read["value"])
        default = " (default)" * (read["origin"] == "default")
        return f"{title or name}: {value} {read['unit'] or ''}".rstrip() + str(default)

    failures = [f"{f['name']}: {f['reason']} [{f['citation']}]" for f in row["failures"]]
    cited = f"[{row['citation']}]" if row.get("citation") else ""
    answer = row["text"] if row["outcome"] == "answered" else row["outcome"]
    return {
        "Line": str(row["line"]),
        "Day": row["on"] or "",
        "Inputs": joined(BREAK, [row["isin"], *(words(*i) for i in row.get("inputs", {}).items())]),
        "Answer": answer,
        "Grounds": joined(BREAK, [row["error"], *(failures or [cited])]),
    }


def _measured(row: Record) -> dict[str, Inline]:
    def words(key: str) -> str:
        if isinstance(cell := row[key], list):
            return ", ".join(cell)
        if key.endswith(("_rate", "_share")) and cell:
            return f"{cell} %"
        return {None: "", True: "yes", False: "no"}.get(cell, str(cell))

    return {k.replace("_", " ").capitalize(): words(k) for k in _MEASURED.split() if k in row}
