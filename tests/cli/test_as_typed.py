"""What people type on the command line, and how a command ends."""

import json
import os
import signal
import subprocess
import sys
import time
from datetime import datetime
from functools import partial
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
SIZE = ("eval", "xetra", "min_quote_size", "liquidity_class=2", "--on", "08.01.2021")


@pytest.mark.parametrize(
    ("price", "size"),
    [("21,50", 349), ("21,5 €", 349), ("1.250,00", 6), ("0,750", 3_000), ("1.000", 3_000)],
)
def test_a_comma_with_one_reading_is_the_decimal_mark(cli, price, size):
    assert f"= {size} shares" in cli(*SIZE, f"reference_price={price}").out


@pytest.mark.parametrize("price", ["1,000", "21,836", "1,000.50", "2,1,5"])
def test_any_other_comma_is_refused(cli, price):
    run = cli(*SIZE, f"reference_price={price}")
    assert (run.code, f"(got {price})" in run.err) == (2, True)


@pytest.mark.parametrize(
    "words",
    [
        ("list", "xetra", "--on", "{}"),
        ("diff", "xetra", "2020-01-02", "{}"),
        ("limits", EXAMPLES / "t7-instruments.csv", "--on", "{}"),
        ("check", "xetra", "max_spread", EXAMPLES / "quotes.csv", "--on", "{}"),
    ],
)
def test_a_date_with_dots_has_its_day_first(cli, words):
    dotted, iso = (cli(*(str(w).format(day) for w in words)) for day in ("8.1.2021", "2021-01-08"))
    assert dotted == iso
    assert "must be a date" not in iso.err


@pytest.mark.parametrize("zone", ["Pacific/Kiritimati", "Pacific/Pago_Pago"])
def test_today_is_the_day_in_the_books_zone_and_evidence_records_it(
    cli, write_book, tmp_path, zone
):
    """These two zones are 25 hours apart, so they never share a day."""
    book = write_book("fee: {title: Fee, cite: §1, formula: x}", "x: {title: X, type: number}")
    settings = book / "book.yaml"
    settings.write_text(settings.read_text().replace("Europe/Berlin", zone))
    (rows := tmp_path / "rows.csv").write_text("x\n1\n")
    days = {str(datetime.now(ZoneInfo(zone)).date())}
    shown = json.loads(cli("show", book, "fee", "--on", "today", "--format=json").out)
    cli("check", book, "fee", rows, "--on=Today", "--known-on=today", "--evidence", tmp_path / "ev")
    days.add(str(datetime.now(ZoneInfo(zone)).date()))  # in case midnight has passed
    options = json.loads((tmp_path / "ev/evidence.json").read_text("utf-8"))["options"]
    assert {shown["on"], options["--on"], options["--known-on"]} <= days


@pytest.mark.parametrize(
    "line",
    [
        "diff xetra 2025-12-01 today",
        "history xetra --upcoming --on today",
        "list fwb --event waiver_granted=today --search nothing",
        "draft xetra max_spread --effective today --source Circular",
    ],
)
def test_today_stands_wherever_a_day_does(cli, line):
    assert cli(*line.split()).code == 0


@pytest.mark.parametrize("name", ["rule.docx", "rule.PDF", "rule.csv", "rule.json.gz"])
def test_a_suffix_that_the_command_cannot_write_is_refused(cli, tmp_path, name):
    run = cli("show", "xetra", "max_spread", "-o", tmp_path / name)
    assert (run.code, list(tmp_path.iterdir())) == (2, [])
    assert "cannot write" in run.err and ".txt" in run.err


@pytest.mark.parametrize("name", ["rule", "rule.txt", "rule.2021-01-08"])
def test_any_other_name_gets_text(cli, tmp_path, name):
    assert cli("show", "xetra", "max_spread", "-o", tmp_path / name).code == 0
    assert "Maximum spread" in (tmp_path / name).read_text()


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_command_that_is_terminated_leaves_no_temporary_file(tmp_path, name):
    words = [sys.executable, "-m", "fwbrules", "check", "xetra", "max_spread", "-"]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    hear = partial(
        signal.signal, signal.SIGHUP, signal.SIG_DFL
    )  # even if the tests run under nohup
    with subprocess.Popen(
        words, stdin=subprocess.PIPE, env=environment, preexec_fn=hear
    ) as process:
        while process.poll() is None and not list(tmp_path.glob("*/table")):
            time.sleep(0.02)
        process.send_signal(signal.Signals[name])
        assert process.wait() == 128 + signal.Signals[name]
    assert not list(tmp_path.iterdir())
