"""Record what every command prints and writes, so that two commits can be compared.

    python tests/golden.py FOLDER [PREFIX...]

It records whichever `fwbrules` is importable, one file for each run. A prefix such as `check` or
`diff-xetra` picks the runs whose names begin so. Compare two recordings with `diff -r`.
"""

import contextlib
import hashlib
import io
import itertools
import json
import os
import random
import re
import shlex
import shutil
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path

import fwbrules
from fwbrules.cli import main

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
LARGE = 11_000  # rows: enough for `check` to judge them with Polars
TEXT, TABLE = ("text", "json"), ("text", "csv", "json")
DIFF = ("text", "json", "markdown")
COMMANDS = "list show site eval check limits audit diff history lint measure report reconcile"
BOOKS = {name: name for name in ("xetra", "fwb", "stuttgart")} | {"own": "examples/example-book"}
CIRCULAR = "--with examples/draft-circular.yaml"
T7 = "examples/t7-instruments.csv"


def formats(name, line, forms=TEXT):
    return [(f"{name}-{form}", f"{line} --format {form}") for form in forms]


def versions(book):
    """The first day of each version; any day for a book that bears no date."""
    history = json.loads(run(f"history {book} --format json")[1])
    return sorted({each["day"] for each in history["amendments"] if each["day"]}) or ["2021-01-08"]


def usage():
    yield from [("help", "--help"), ("help-bare", ""), ("help-version", "--version")]
    for command in COMMANDS.split():
        yield f"help-{command}", f"{command} --help"
    spread = "eval xetra max_spread --on 2021-01-08"
    mistakes = {
        "command": "nonsense",
        "book": "show nonsense",
        "rule": "show xetra max_sprad --on 2021-01-08",
        "day": "show xetra --on 2021-13-01",
        "early": "show xetra max_spread --on 1990-01-01",
        "event": "list fwb --event nonsense=2016-01-01",
        "format": "list --format xml",
        "input-missing": f"{spread} liquidity_class=2",
        "input-unknown": f"{spread} liquidity_clas=2 reference_price=1",
        "input-bad": f"{spread} liquidity_class=9 reference_price=1",
        "file": "check xetra valid_sponsor_quote nowhere.csv",
        "columns": "check xetra valid_sponsor_quote examples/closes.csv --on 2021-01-08",
        "no-day": "check xetra valid_sponsor_quote examples/typical-quotes.csv",
        "draft": "lint xetra --with examples/closes.csv",
        "instruments": "limits examples/turnover.csv",
        "logs": "measure examples/closes.csv --instruments examples/logs/instruments.csv",
        "report": "reconcile examples/closes.csv",
    }
    yield from [(f"error-{name}", line) for name, line in mistakes.items()]


def reading():
    yield from formats("list", "list")
    for name, book in BOOKS.items():
        days = versions(book)
        yield from formats(f"list-{name}", f"list {book} --on {days[-1]}")
        yield from formats(f"history-{name}", f"history {book}")
        yield from formats(f"lint-{name}", f"lint {book}")
        yield f"site-{name}", f"site {book} --output out"
        for day in days:
            yield from formats(f"show-{name}-{day}", f"show {book} --on {day}")
        for old, new in [*itertools.pairwise(days), (days[-1], days[0])]:
            yield from formats(f"diff-{name}-{old}-{new}", f"diff {book} {old} {new}", DIFF)
    waiver = "--event waiver_granted=2016-01-04"
    yield from formats("show-fwb-waiver", f"show fwb --on 2016-01-04 {waiver}")
    yield from formats("diff-fwb-waiver", f"diff fwb 2016-01-03 2016-01-04 {waiver}", DIFF)
    yield "site-draft", f"site xetra {CIRCULAR} --output out"
    yield "site-own-draft", "site examples/example-book --with own-draft.yaml --output out"
    for rule in ("max_spread", "valid_sponsor_quote", "min_quote_volume"):
        yield from formats(f"show-rule-{rule}", f"show xetra {rule} --on 2021-01-08")
        yield from formats(f"history-rule-{rule}", f"history xetra {rule} {CIRCULAR}")
    yield from formats("show-rule-auction", "show stuttgart auction_price --on 2021-01-08")
    for draft in ("draft-circular", "draft-with-slips", "house-limits"):
        yield from formats(f"lint-{draft}", f"lint xetra --with examples/{draft}.yaml")
        yield from formats(f"diff-{draft}", f"diff xetra --with examples/{draft}.yaml", DIFF)
    yield from formats("diff-rule", "diff xetra 2020-02-03 2020-02-04 --rule max_spread", DIFF)
    yield from formats("diff-against", "diff examples/example-book --against older-book", DIFF)
    for rule in ("valid_sponsor_quote", "min_quote_size"):
        line = f"diff xetra {CIRCULAR} --rule {rule} --impact examples/typical-quotes.csv"
        yield from formats(f"impact-{rule}", line, (*DIFF, "csv"))


def cases():
    for file in sorted((ROOT / "tests" / "cases").glob("*.json")):
        for case in json.loads(file.read_text(encoding="utf-8")):
            name = f"eval-{case['book']}-{case['id']}"
            Path(f"{name}.json").write_text(json.dumps(case.get("inputs", {})), encoding="utf-8")
            line = f"eval {case['book']} {case['rule']} --on {case['on']} --inputs {name}.json"
            line += "".join(f" --event {k}={v}" for k, v in case.get("events", {}).items())
            yield f"{name}-explain", f"{line} --explain"
            yield f"{name}-json", f"{line} --format json"
    line = "eval xetra max_spread --on 2030-01-08 liquidity_class=2 reference_price=7.99"
    yield from [("eval-plain", line), ("eval-strict", f"{line} --strict")]
    yield from formats("eval-written", f"{line} --explain --output out")


def checks():
    check = "check xetra valid_sponsor_quote"
    lines = {
        "small": f"{check} examples/quotes.csv",
        "mixed": f"{check} mixed.csv",
        "problems": f"{check} mixed.csv --problems --strict",
        "german": f"{check} german.csv",
        "draft": f"{check} examples/typical-quotes.csv {CIRCULAR} --on 2030-01-08",
        "value": "check xetra max_spread mixed.csv",
        "instruments": f"{check} examples/instrument-quotes.csv --instruments {T7}",
    }
    for name, line in lines.items():
        yield from formats(f"check-{name}", line, (*TABLE, "csv-as-input"))
    yield from formats("check-large", f"{check} large.csv", TABLE)
    yield "check-large-problems", f"{check} large.csv --problems --output out.csv"
    yield "check-large-clean", f"{check} clean.csv --output out.csv"
    yield "check-large-value", "check xetra max_spread large.csv --format csv"
    for command, forms in (("limits", TABLE), ("audit", TEXT)):
        yield from formats(f"{command}-bare", f"{command} {T7}", forms)
        yield from formats(command, f"{command} {T7} --closes examples/closes.csv", forms)
        if SHARED.is_dir():
            real = "shared/data/instruments"
            line = f"{command} {real}/t7-xetr-2021-07.csv.gz --closes {real}/closes-2021-07-23.csv"
            yield from formats(f"{command}-real", f"{line} --on 2021-07-30", forms[:2])
    yield "limits-member", f"limits {T7} --closes examples/closes.csv --member XYZFR"


def measurements():
    logs = {"logs": ("examples/logs", "2021-03-03")}
    if SHARED.is_dir():
        logs["month"] = ("shared/month", "2021-03-31")
    for name, (folder, day) in logs.items():
        sides = ("instruments", "phases", "trades", "market")
        given = f"{folder}/quotes.csv " + " ".join(f"--{s} {folder}/{s}.csv" for s in sides)
        for by in ("day", "month", "quarter"):
            forms = (*TABLE, "html") if name == "logs" or by == "month" else ("csv",)
            yield from formats(f"measure-{name}-{by}", f"measure {given} --by {by}", forms)
        why = f"measure {given} --why DE000EXAMP28 2021-03-02"
        yield from formats(f"measure-{name}-why", why, TABLE)
        yield f"measure-{name}-maker", f"measure {given} --role market_maker --strict"
        report = f"report {given} --min-stressed-rate 60 --member XYZFR --on {day} --output"
        yield f"report-{name}", f"{report} out"
        line = f"{report} ours && reconcile ours --instruments {folder}/instruments.csv"
        yield from formats(f"reconcile-{name}", line, TABLE if name == "logs" else ("csv",))
    bare = "examples/logs/quotes.csv --instruments examples/logs/instruments.csv"
    yield from formats("measure-bare", f"measure {bare}", (*TABLE, "html"))
    yield from formats("reconcile-example", "reconcile examples/reports", TABLE)
    line = f"report {bare} --member XYZFR --on 2021-03-03 --output ours"
    line += f" && report {bare} --phases examples/logs/phases.csv --member XYZFR --on 2021-03-03"
    line += " --output out && reconcile out --against ours"
    yield from formats("reconcile-against", line, TABLE)


def quotes(count, faulty=0.05):
    """Rows that pass, fail, carry a caveat, lack an input or hold a bad one."""
    chance = random.Random(1)
    yield "date,isin,liquidity_class,reference_price,bid,ask,bid_size,ask_size\n"
    for _ in range(count):
        day = date(2019, 10, 1) + timedelta(days=chance.choice([0, 60, 125, 126, 500, 4000]))
        cents = chance.choice([50, 99, 100, 799, 800, 2150, 47720])
        prices = [f"{n // 100}.{n % 100:02}" for n in (cents, cents, cents + chance.randrange(30))]
        sizes = [str(chance.choice([10, 349, 1000, 20000])) for _ in range(2)]
        cells = [str(day), "DE000EXAMP28", str(chance.randint(1, 4)), *prices, *sizes]
        if chance.random() < faulty:
            cells[chance.randrange(len(cells))] = chance.choice(["", "n/a", "-1", "=1+1"])
        yield ",".join(cells) + "\n"


def lay_out_inputs():
    shutil.copytree(ROOT / "examples", "examples", copy_function=shutil.copyfile)
    Path("shared").symlink_to(SHARED)
    Path("older-book").mkdir()
    for file in Path("examples/example-book").iterdir():
        Path("older-book", file.name).write_text(file.read_text().replace("1 %", "1.25 %"))
    Path("own-draft.yaml").write_text(
        "source: {title: Notice 9/25}\neffective: 2025-03-01\n"
        "rules:\n  max_spread: {title: Maximum spread, cite: no. 1, value: 3 %}\n"
    )
    Path("mixed.csv").write_text(mixed := "".join(quotes(120)))
    Path("german.csv").write_text(mixed.replace(",", ";").replace(".", ","))
    Path("clean.csv").write_text("".join(quotes(LARGE, faulty=0)))
    Path("large.csv").write_text("".join(quotes(LARGE)))


def run(line):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        statuses = [main(shlex.split(part)) for part in line.split(" && ")]
    return statuses[-1], out.getvalue(), err.getvalue()


def take_written():
    """The files that a run wrote, which are then removed. A site's assets count by their hash."""
    for top in [*sorted(Path().glob("out*")), *Path().glob("ours")]:
        for file in sorted(filter(Path.is_file, [top, *top.rglob("*")])):
            if file.name.startswith("sitemap"):  # holds the day of the build
                continue
            data = file.read_bytes()
            is_asset = file.suffix.lower() not in ("", ".csv", ".html")
            yield file, hashlib.sha256(data).hexdigest() if is_asset else data.decode()
        shutil.rmtree(top) if top.is_dir() else top.unlink()


def record(line):
    status, out, err = run(line)
    parts = [("status", status), ("stdout", out), ("stderr", err), *take_written()]
    text = f"$ fwbrules {line}\n" + "".join(f"--- {name}\n{part}\n" for name, part in parts)
    text = text.replace(str(Path.cwd()), ".")
    text = re.sub(r"Written on \d{4}-\d\d-\d\d", "Written on DAY", text)
    return re.sub(re.escape(str(Path(fwbrules.__file__).parents[1])) + "(/fwbrules)?", "", text)


def record_all(folder, prefixes):
    print(f"recording {Path(fwbrules.__file__).parent}", file=sys.stderr)
    os.environ.update(COLUMNS="100", NO_COLOR="1")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        lay_out_inputs()
        for name, line in itertools.chain(usage(), reading(), cases(), checks(), measurements()):
            if name.startswith(prefixes):
                (folder / f"{name}.txt").write_bytes(record(line).encode())


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    record_all(Path(sys.argv[1]).resolve(), tuple(sys.argv[2:]) or ("",))
