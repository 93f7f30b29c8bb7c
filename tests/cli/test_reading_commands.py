import io
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"

SIZE = ("eval", "xetra", "min_quote_size", "--on", "2021-01-08")
RATE = ("eval", "xetra", "market_maker_requirements_met", "--on", "2021-01-08")


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_show_prints_the_grid_as_the_guide_does(cli):
    code, out, _ = cli("show", "xetra", "max_spread")
    assert code == 0
    assert "the latest version" in out
    assert "≥ 8.00 EUR 2 % 3 % 4 % 2 %" in words(out)
    assert "< 1.00 EUR 0.10 EUR 0.10 EUR 0.10 EUR 0.10 EUR" in words(out)
    assert "reference_price Reference price EUR, above 0 needed" in words(out)


@pytest.mark.parametrize("book", ["xetra", "fwb", "stuttgart", "mifid"])
def test_list_and_show_name_every_rule_in_text_and_json(cli, book):
    names = [
        entry["rule"] for entry in json.loads(cli("list", book, "--format", "json").out)["rules"]
    ]
    shown = json.loads(cli("show", book, "--format", "json").out)
    assert sorted(names) == sorted([*(entry["rule"] for entry in shown["rules"]), *shown["absent"]])
    for text in (cli("list", book).out, cli("show", book).out):
        assert [name for name in names if name not in text] == []
    assert book in cli("list").out


def test_show_opens_a_book_with_its_scope_and_its_events(cli):
    assert "unofficial translation" in cli("show", "stuttgart").out
    day = ("show", "fwb", "--on", "2016-01-04")
    assert "Event waiver_granted (no date given): The Hessian" in cli(*day).out
    assert "(given as 2016-02-01)" in cli(*day, "--event", "waiver_granted=2016-02-01").out


@pytest.mark.parametrize(
    ("granted", "start"), [("2015-11-20", "2015-12-01"), ("2016-01-02", "2016-01-02")]
)
def test_show_dates_a_rule_that_waited_for_an_event(cli, granted, start):
    rule = ("show", "fwb", "order_entry", "--event", f"waiver_granted={granted}")
    assert f"from {start} (on the event waiver_granted" in cli(*rule).out
    assert json.loads(cli(*rule, "--format", "json").out)["events"] == {"waiver_granted": granted}


def test_show_gives_a_procedures_arguments_and_the_notes_and_fields_of_its_inputs(cli):
    rule = ("show", "fwb", "best_service_price", "--on", "2015-11-30")
    out = cli(*rule).out
    assert "best_service_price(side, type_excluded = order_type in [" in out
    assert "Note on fills: Leave out hidden orders" in out
    fills = json.loads(cli(*rule, "--format", "json").out)["inputs"]["fills"]
    assert fills["note"] in out
    assert fills["fields"]["price"]["takes"] == "currency units, above 0"


def test_eval_gives_value_unit_and_citation(cli):
    run = cli(*SIZE, "liquidity_class=2", "reference_price=21.50")
    assert run == (0, "min_quote_size = 349 shares  [Designated Sponsor Guide §4.3]\n", "")


def test_eval_reads_json_numbers_from_their_text(cli, tmp_path):
    (file := tmp_path / "in.json").write_text(
        '{"continuous_rate": 49.99999999999999999999}', "utf-16"
    )
    code, out, _ = cli(*RATE, "--inputs", file, "--format", "json")
    assert (code, json.loads(out)["failures"][0]["actual"]) == (1, "49.99999999999999999999")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{\n"continuous_rate": }', "in.json:2: is not valid JSON"),
        ('{"continuous_rate": 1, "continuous_rate": 2}', "in.json: repeats the key"),
        ('{"continuous_rate": NaN}', "in.json: continuous_rate must be a finite number"),
        ("[1]", "in.json:1: must hold a JSON object"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_inputs_file_is_named(cli, tmp_path, content, message):
    (tmp_path / "in.json").write_text(content)
    code, out, err = cli(*RATE, "--inputs", tmp_path / "in.json")
    assert (code, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ((*SIZE, "liquidity_class"), 2, "NAME=VALUE"),
        (SIZE[:3], 2, "--on"),
        (("show", "xetra", "max_sprad"), 2, "did you mean 'max_spread'"),
        ((*SIZE, "product=etf"), 3, "you can supply it"),
        (("show", "xetra", "min_opening_auction_rate"), 3, "repealed"),
        (("show", "xetra", "--on", "2019-10-31"), 3, "from 2019-11-01"),
    ],
)
def test_a_refusal_has_its_status_and_goes_to_standard_error(cli, arguments, code, message):
    run = cli(*arguments)
    assert (run.code, run.out) == (code, "")
    assert message in run.err


def test_a_books_text_cannot_style_or_control_the_terminal(cli, write_book):
    book = write_book('a: {title: "[red]x[/] :smile: \\e[2J \\x9b", cite: §1, value: 1}')
    for command in ("list", "show"):
        assert r"[red]x[/] :smile: \x1b[2J \x9b" in cli(command, book).out
    assert not {"\x1b", "\x9b"} & set(cli("show", book, "--format", "json").out)


def test_the_output_never_replaces_a_file_of_the_book(cli, example_book):
    before = (example_book / "book.yaml").read_bytes()
    assert cli("show", example_book, "--output", example_book / "book.yaml").code == 2
    assert (example_book / "book.yaml").read_bytes() == before


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "fwbrules", "show", "xetra"]
    run = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (run.returncode, run.stderr) == (141, b"")


def test_ctrl_c_ends_quietly(cli, monkeypatch):
    class Interrupted(io.RawIOBase):
        def readable(self):
            return True

        def readinto(self, buffer):
            raise KeyboardInterrupt

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(Interrupted())))
    code, out, err = cli(*SIZE, "--inputs", "-")
    assert (code, out, err.strip()) == (130, "", "")


def test_the_shell_completes_rule_names(cli, monkeypatch):
    monkeypatch.setenv("_FWBRULES_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "fwbrules show xetra max_sp")
    monkeypatch.setenv("COMP_CWORD", "3")
    assert cli().out.split() == ["max_spread"]


def test_a_narrow_terminal_wraps_prose_but_splits_no_name_or_figure(cli, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    limits = ("limits", EXAMPLES / "t7-instruments.csv", "--closes", EXAMPLES / "closes.csv")
    wide = cli(*limits).out
    for name, value in {"COLUMNS": "30", "LINES": "25", "TERM": "dumb"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys, "stdout", terminal := Terminal())
    cli(*limits)
    narrow = terminal.getvalue()
    assert narrow.count("\n") > wide.count("\n")
    assert sorted(re.findall(r"[\w.]+", narrow)) == sorted(re.findall(r"[\w.]+", wide))
    assert re.findall(r"[\d.]+ (?:EUR|%)", narrow) == re.findall(r"[\d.]+ (?:EUR|%)", wide) != []


@pytest.mark.parametrize(
    "words",
    [
        ("eval", "xetra", "min_quote_size", "liquidity_class=3", "reference_price=12"),
        ("solve", "xetra", "quoting_time_grade", "aqtb", "--gives", "A"),
        ("check", "xetra", "valid_sponsor_quote", EXAMPLES / "typical-quotes.csv"),
        ("limits", EXAMPLES / "logs/instruments.csv"),
    ],
    ids=lambda words: words[0],
)
def test_an_answer_under_a_draft_names_it(cli, words):
    asked = (*words, "--with", EXAMPLES / "draft-circular.yaml")
    named = "What-if: answered under the draft “Circular 900/26 (invented)”"
    assert cli(*asked, "--on", "2026-03-02").err.count(named) == 1
    assert named not in cli(*asked, "--on", "2026-02-27").err
    unknown = cli(*asked, "--on", "2026-03-02", "--known-on", "2026-01-02").err
    assert named not in unknown
    assert unknown.count("is left out") == 1


def test_a_draft_or_day_without_effect_is_pointed_out(cli):
    check = ("check", "xetra", "valid_sponsor_quote", EXAMPLES / "quotes.csv")
    err = cli(*check, "--on", "2026-03-02", "--with", EXAMPLES / "draft-circular.yaml").err
    assert "has no effect before 2026-03-02" in err
    assert "--on 2026-03-02 is not used" in err
    assert "warning" not in cli(*check).err


@pytest.mark.parametrize(
    ("command", "file"), [("audit", "t7-instruments.csv"), ("reconcile", "reports")]
)
def test_a_book_that_does_not_fit_the_job_is_refused(cli, command, file):
    code, _, err = cli(command, EXAMPLES / file, "--book", "fwb")
    assert (code, "fwb has no input" in err) == (2, True)


def test_text_is_not_written_under_the_name_of_a_workbook(cli, tmp_path):
    assert cli("history", "xetra", "--output", tmp_path / "books.xlsx").code == 2
    assert list(tmp_path.iterdir()) == []


def test_measuring_under_a_draft_without_effect_is_pointed_out(cli):
    logs = (EXAMPLES / "logs/quotes.csv", "--instruments", EXAMPLES / "logs/instruments.csv")
    err = cli("measure", *logs, "--with", EXAMPLES / "draft-circular.yaml").err
    assert "has no effect before 2026-03-02" in err


@pytest.mark.parametrize(
    ("name", "form", "start"),
    [
        ("out.CSV", (), "date,"),
        ("out.json", (), "{"),
        ("out.csv", ("--format", "json"), "{"),
    ],
)
def test_the_suffix_of_the_output_sets_the_default_form(cli, tmp_path, name, form, start):
    check = ("check", "xetra", "valid_sponsor_quote", EXAMPLES / "quotes.csv")
    cli(*check, *form, "--output", tmp_path / name)
    assert (tmp_path / name).read_text(encoding="utf-8-sig").startswith(start)


def test_a_draft_that_starts_later_is_not_said_to_have_given_the_answer(cli, tmp_path):
    draft = Path(__file__).parents[2] / "examples/draft-circular.yaml"
    cli("show", "xetra", "max_spread", "--on=2021-01-08", "--with", draft, "-o", tmp_path / "out")
    text = (tmp_path / "out").read_text("utf-8")
    assert ("does not apply by 2021-01-08" in text, "What-if" in text) == (True, False)


@pytest.mark.parametrize(("orders", "status"), [(5000, 1), (500, 0)])
def test_a_breach_fails_when_it_is_true(cli, orders, status):
    rule = ["mifid", "order_to_trade_exceeded", "--on=2024-01-03"]
    given = ["transaction_count=10", "max_number_ratio=100", "order_volume=1"]
    given += ["transaction_volume=1", "max_volume_ratio=100"]
    code, out, _ = cli("eval", *rule, *given, f"order_count={orders}")
    assert (code, "which is a breach" in out) == (status, status == 1)
    assert "which is a breach" in cli("solve", *rule, "order_count", *given).out


@pytest.mark.parametrize(("day", "value"), [("2020-03-16", "true"), ("2021-01-08", "false")])
def test_a_mere_fact_fails_neither_way(cli, day, value):
    code, out, _ = cli("eval", "xetra", "requirements_waived", "--on", day)
    assert (code, f"= {value}" in out) == (0, True)


def test_the_record_of_eval_keeps_an_input_that_only_other_rules_read(cli, example_book):
    given = ["tier=2", "reference_price=21.50", "halted=true", "--on=2024-06-03", "--format=json"]
    record = json.loads(cli("eval", example_book, "min_size", *given).out)
    assert record["unread_inputs"]["halted"]["value"] is True
