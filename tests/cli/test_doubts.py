"""Each kind of doubt reaches each form of each command's output, and its exit status.

The commands and their forms come from the command line itself, so a new one is tried at once. Only
the file that a command writes counts: nobody who is sent it has seen standard error.
"""

import functools
import json
import re
import shutil
from pathlib import Path
from typing import NamedTuple

import openpyxl
import pytest
import typer

from fwbrules.cli import parameters
from fwbrules.cli.app import make_app
from fwbrules.loading import books

pytest.importorskip("polars")

ROOT = Path(__file__).parents[2]
COMMANDS = typer.main.get_group(make_app()).commands
WITHOUT_ANSWERS = {
    "draft": "writes a draft",
    "lint": "judges the book itself",
    "pack": "copies the book's files",
    "replay": "compares answers, whose own tests cover its notes",
}

DAY = "--on 2021-03-03"
QUOTE = "liquidity_class=2 reference_price=21.50 bid=21.20 bid_size=400 ask_size=400"
LOGS = "logs/quotes.csv --instruments logs/instruments.csv"
TRADES = "--trades logs/trades.csv --market logs/market.csv"
MONTH = f"{LOGS} --phases logs/phases.csv {TRADES}"
REPORT = f"--member XYZFR {DAY}"
IMPACT = "--rule valid_sponsor_quote --impact"
SLOW = {"site": "example-book", "export": "example-book"}  # a small book does for these

# A run of each command whose answers read the maximum spread of BOOK.
READING = [
    f"list BOOK {DAY}",
    f"show BOOK valid_sponsor_quote {DAY}",
    f"eval BOOK valid_sponsor_quote {DAY} {QUOTE} ask=21.60",
    f"solve BOOK valid_sponsor_quote ask {DAY} {QUOTE}",
    f"check BOOK valid_sponsor_quote typical-quotes.csv {DAY}",
    f"limits logs/instruments.csv --book BOOK {DAY}",
    "audit t7-instruments.csv --closes closes.csv --book BOOK",
    "diff BOOK 2021-01-01 2021-03-03",
    f"diff BOOK 2021-01-01 2021-03-03 {IMPACT} typical-quotes.csv",
    "history BOOK max_spread",
    f"measure {MONTH} --book BOOK",
    f"measure {MONTH} --book BOOK --by day",
    f"measure {MONTH} --book BOOK --why DE000EXAMP28 2021-03-02",
    f"report {MONTH} {REPORT} --book BOOK",
    "reconcile reports --instruments logs/instruments.csv --book BOOK",
]


class Doubt(NamedTuple):
    sign: str
    """What the output must hold."""
    status: int | None
    runs: list[str]
    exempt: dict[str, str]
    """The commands in which it cannot arise, and why."""


def under(book, more=""):
    return [f"{line.replace('BOOK', book)} {more}" for line in READING]


NO_DATA = dict.fromkeys(["list", "show", "site", "history", "export"], "is given no figures")
DOUBTS = {
    "a draft": Doubt(
        r"(?i)Rumour 1/21|\bdraft\b|what.?if",
        None,
        under("xetra", "--with tighter.yaml")
        + [f"{name} {book} --with small.yaml" for name, book in SLOW.items()],
        {},
    ),
    "a caveat": Doubt(
        r"beyond_verified|(?i:verified|checked) through",
        None,
        [line for line in under("unverified") if not line.startswith("history")]
        + ["site example-book"],
        {"history": "asks for no day", "export": "leaves the day to its caller"},
    ),
    "a caveat under --strict": Doubt(
        r"beyond_verified|verified through",
        3,
        [
            line
            for line in under("unverified", "--strict")
            if line.split()[0] not in NO_DATA and ("--impact" in line or "diff" not in line)
        ],
        NO_DATA,
    ),
    "no answer": Doubt(
        r"(?i)undetermined|do not give|not known|not.checkable|no answer",
        3,
        [
            f"eval xetra max_spread {DAY} product=etf",
            f"solve xetra valid_sponsor_quote ask {DAY} {QUOTE} product=etf",
            f"check xetra valid_sponsor_quote etf.csv {DAY}",
            f"limits etf.csv {DAY}",
            "audit t7-instruments.csv --closes closes.csv --with open.yaml",
            f"diff xetra --with open.yaml {IMPACT} typical-quotes.csv",
            f"measure {LOGS} {TRADES}",
            f"report {LOGS} --phases logs/phases.csv --trades logs/trades.csv {REPORT}",
            "reconcile reports",
        ],
        NO_DATA,
    ),
    "a gap in the data": Doubt(
        r"days_missing|stale_limits",
        3,
        [
            "check xetra valid_sponsor_quote later.csv --instruments t7-instruments.csv",
            f"diff xetra --with tighter.yaml {IMPACT} later.csv --instruments t7-instruments.csv",
            "limits t7-instruments.csv --on 2022-03-03",
            f"measure {MONTH} --since 2021-03-03",
            f"report one-day.csv --instruments logs/instruments.csv {TRADES} {REPORT}",
        ],
        NO_DATA | dict.fromkeys(["eval", "solve", "audit", "reconcile"], "reads no log"),
    ),
    "a breach": Doubt(
        r"(?i)fail|breach|disagree|finding|\bmiss|\bno\b|\bfalse\b|'account'",
        1,
        [
            "eval mifid order_to_trade_exceeded --on 2024-01-03 --inputs orders.json",
            f"solve xetra valid_sponsor_quote ask {DAY} {QUOTE} account=A",
            "check mifid order_to_trade_exceeded orders.csv --on 2024-01-03",
            "audit t7-instruments.csv --closes closes.csv --with tighter.yaml",
            f"diff xetra --with tighter.yaml {IMPACT} typical-quotes.csv",
            f"measure {MONTH}",
            "reconcile disputed --instruments logs/instruments.csv",
        ],
        NO_DATA | {"limits": "judges nothing", "report": "writes the exchange's own flags"},
    ),
}


def forms(line):
    """The options that ask for each form in which this run can be written."""
    command = COMMANDS[line.split()[0]]
    option = next((each for each in command.params if each.name in ("form", "to")), None)
    if option is None:
        return [""]
    offered = set(parameters.choices(command, option))
    if command.name == "diff" and "--impact" not in line:
        offered -= {"csv", "xlsx"}
    if "--why" in line:
        offered -= {"html"}
    return [f"{parameters.label(option)} {form}" for form in sorted(offered)]


def change(rules, head="source: {title: Rumour 1/21}\neffective: 2021-01-04"):
    texts = (
        f"  {name}: {{title: T, cite: no. 1, value: {value}}}\n" for name, value in rules.items()
    )
    return f"{head}\nrules:\n{''.join(texts)}"


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    folder = shutil.copytree(ROOT / "examples", tmp_path_factory.mktemp("doubts") / "desk")
    for file in shutil.copytree(ROOT / "rulebooks/xetra", folder / "unverified").rglob("*.yaml"):
        text = file.read_text("utf-8")
        file.write_text(re.sub(r"(?m)^(verified_through:).*", r"\1 2020-06-30", text), "utf-8")
    header, *quotes = (folder / "logs/quotes.csv").read_text().splitlines(keepends=True)
    (report,) = (folder / "reports").iterdir()
    rows = report.read_text().splitlines(keepends=True)
    (folder / "disputed").mkdir()
    tighter = {"max_spread": "1 %", "min_continuous_rate": "91 %"}
    files = {
        "tighter.yaml": change(tighter),
        "adopted.yaml": change(tighter)
        + "adopted: true\nverified_through: 2021-12-31\nverified_by: The second line\n",
        "unverified/circular.yaml": change({"max_spread": "1.5 %"}).replace("Rumour", "Circular"),
        "open.yaml": change({"max_spread": "unknown"}),
        f"disputed/{report.name}": "".join(row for row in rows if not re.search("EXB|EXD", row)),
        "small.yaml": change({"max_spread": "1 %"})
        .replace("2021-", "2024-")
        .replace("-01-", "-06-"),
        "etf.csv": "isin,product,bid,ask,bid_size,ask_size\nIE000EXAMP50,etf,100,101,500,500\n",
        "later.csv": "date,isin,bid,ask,bid_size,ask_size\n"
        "2022-03-03,DE000EXAMP28,21.20,21.60,400,400\n",
        "one-day.csv": header + "".join(row for row in quotes if "2021-03-03" in row),
        "orders.csv": "order_count,transaction_count,max_number_ratio\n5000,10,100\n",
        "orders.json": '{"order_count": 5000, "transaction_count": 10, "max_number_ratio": 100}',
    }
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="module")
def read_book_once():
    """Validating a book anew for each run would take most of the time."""
    cached = functools.cache(books.read_book)
    return lambda book, drafts, **options: cached(book, tuple(drafts), **options)


@pytest.fixture
def written(cli, desk, read_book_once, tmp_path, monkeypatch):
    """Runs a command, and gives its status and the text of each file that it wrote."""
    monkeypatch.chdir(desk)
    monkeypatch.setattr(books, "read_book", read_book_once)

    def text_of(file):
        if file.read_bytes().startswith(b"PK"):
            with file.open("rb") as stream:
                sheets = openpyxl.load_workbook(stream).worksheets
            return "\n".join(str(row) for sheet in sheets for row in list(sheet.values)[1:])
        text = file.read_text("utf-8")
        if text.startswith("{"):  # a key is there whether or not there is a doubt
            return str(json.loads(text, object_hook=lambda each: list(each.values())))
        return re.sub(r"(?s)<style>.*?</style>", "", text)

    def run(line):
        output = tmp_path / "output"
        code, _, err = cli(*line.split(), "-o", output)
        assert code in (0, 1, 3), err
        if output.is_dir():
            pages = [output / "index.html"] if line.startswith("site") else sorted(output.iterdir())
            return code, [text_of(file) for file in pages]
        if not output.exists():  # it refused to answer, which cannot be mistaken for a pass
            assert code == 3
            return code, []
        text = text_of(output)
        return code, [text.partition("\n")[2] if "--format csv" in line else text]

    return run


@pytest.mark.parametrize("kind", DOUBTS)
def test_every_command_is_tried_or_has_a_reason(kind):
    tried = {line.split()[0] for line in DOUBTS[kind].runs}
    assert tried | DOUBTS[kind].exempt.keys() | WITHOUT_ANSWERS.keys() == COMMANDS.keys()


@pytest.mark.parametrize(
    ("kind", "line"),
    [
        pytest.param(kind, f"{line} {form}", id=f"{kind}: {line} {form}")
        for kind, doubt in DOUBTS.items()
        for line in doubt.runs
        for form in forms(line)
    ],
)
def test_a_doubt_reaches_the_file_and_the_status(written, kind, line):
    code, texts = written(line)
    doubt = DOUBTS[kind]
    assert doubt.status in (None, code)
    # A doubt about the rules concerns every file, and one that sets the status only some.
    every_or_any = any if doubt.status and texts else all
    assert every_or_any(re.search(doubt.sign, text) for text in texts), texts[0][-1500:]


@pytest.mark.parametrize(
    "line",
    [
        f"{line} {form}"
        for line in under("unverified", "--with adopted.yaml")
        for form in forms(line)
        if not line.startswith("report")  # whose files keep the exchange's form
    ],
    ids=str,
)
def test_an_adopted_change_is_named_with_who_checked_and_is_no_draft(written, line):
    _, (text,) = written(line)
    assert "Rumour 1/21" in text
    assert "The second line" in text or "--format csv" in line
    assert not re.search("(?i)what-if|is a draft|beyond_verified", text)
