"""One day's `fwbrules measure` with a quarter's daily T7 files, beside the same with only its own.

The files are generated in the exchange's form and size: 3,100 rows of 140 columns. The member holds
200 mandates, and quotes each once a minute.
"""

from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import fwbrules
from benchmarks.harness import ROOT, compare, run_python

FILES, ROWS, COLUMNS, MANDATES = 63, 3_100, 140, 200
_ROUNDS = 3


def _isin(number: int) -> str:
    return f"DE{number:010}"


def _t7_rows() -> str:
    """The header and the rows, made from a share in the example file."""
    _, _, header, _, share, _ = (ROOT / "examples/t7-ticks.csv").read_text().splitlines()
    further = COLUMNS - header.count(";") - 3
    names = ";".join(f"Further Column {number}" for number in range(further))
    lines = [f"{header};Price Range Value;Designated Sponsor Member ID;{names}"]
    for number in range(ROWS):
        member = "XYZFR#" if number < MANDATES else "ABCFR#"
        row = share.replace("DE000EXAMP28", _isin(number))
        lines.append(f"{row};;{member}" + ";filler" * further)
    return "\n".join(lines)


def generate(folder: Path, days: list[date]) -> None:
    (folder / "t7").mkdir()
    rows = _t7_rows()
    for day in days:
        text = f"Market:;XETR\nDate Last Update:;{day:%d.%m.%Y}\n{rows}\n"
        (folder / f"t7/{day}.csv").write_text(text)
    quotes = (
        f"{days[-1]}T{minute // 60:02}:{minute % 60:02},{_isin(number)},21.20,349,21.60,349\n"
        for minute in range(8 * 60 + 45, 17 * 60 + 40)
        for number in range(MANDATES)
    )
    (folder / "quotes.csv").write_text("time,isin,bid,bid_size,ask,ask_size\n" + "".join(quotes))


def main() -> None:
    calendar = fwbrules.load("xetra").calendar
    assert calendar
    days = calendar.between(date(2021, 1, 1), date(2021, 4, 30))[:FILES]
    with TemporaryDirectory() as name:
        folder = Path(name)
        generate(folder, days)
        command = ["-m", "fwbrules", "measure", folder / "quotes.csv", "--member", "XYZFR"]
        command += ["--since", days[-1], "--format", "csv", "--instruments"]
        jobs = [[*command, folder / "t7"], [*command, folder / f"t7/{days[-1]}.csv"]]
        rounds = [[run_python(job, (0, 1, 3)) for job in jobs] for _ in range(_ROUNDS)]
    all_files, own = (min(runs) for runs in zip(*rounds, strict=True))
    compare(f"one day, {FILES} T7 files", all_files.seconds, "its own file", own.seconds)
    print(f"  peak memory {all_files.mebibytes:.0f} MiB")
