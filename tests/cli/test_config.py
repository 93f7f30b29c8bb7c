"""`--config`: options from a file."""

import json
import shutil
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
CHECK = 'book = "book"\nrule = "valid_quote"\nfile = "quotes.csv"\n'
VOLUME = 'book = "book"\nrule = "min_volume"\non = 2024-06-03\n'


@pytest.fixture
def config(tmp_path, monkeypatch):
    """Writes a file into a folder of its own, beside a book, quotes and a notice."""
    shutil.copytree(EXAMPLES / "audit", tmp_path / "desk")
    shutil.copytree(EXAMPLES / "example-book", tmp_path / "desk/book")
    monkeypatch.chdir(tmp_path)

    def write(text, encoding="utf-8"):
        Path("desk/daily.toml").write_text(text, encoding, newline="\r\n")
        return "--config=desk/daily.toml"

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_gives_what_the_command_line_would(cli, config, encoding):
    text = f'# Prüfung\n{CHECK}with = "notice-9.yaml"\nproblems = true\nformat = "csv"\n'
    words = (
        "desk/book valid_quote desk/quotes.csv --with desk/notice-9.yaml --problems --format csv"
    )
    run = cli("check", config(text, encoding))
    assert run == cli("check", *words.split())
    assert (run.code, len(run.out.splitlines())) == (1, 4)


def test_the_command_line_wins(cli, config):
    file = config(f'{VOLUME}with = ["notice-9.yaml"]\nstrict = true\nvalues = {{tier = 2}}')
    assert "= 5400 EUR" in cli("eval", file).out
    assert "= 5400 EUR" not in cli("eval", file, "tier=1").out
    assert "= 5400 EUR" not in cli("eval", file, "--on", "2024-05-02").out
    assert cli("eval", file, "--on", "2031-01-02").code == 3
    assert cli("eval", file, "--on", "2031-01-02", "--no-strict").code == 0


def test_the_command_line_may_give_only_the_last_arguments(cli, config):
    Path("one.csv").write_text("\n".join(Path("desk/quotes.csv").read_text().splitlines()[:2]))
    assert "1 row: 1 passed" in cli("check", config(CHECK), "one.csv").err
    assert "1 answered" in cli("check", config(CHECK), "min_size", "one.csv").err
    assert "min_size:" in cli("show", config('book = "book"'), "min_size").out
    assert "Xetra" in cli("show", config('book = "book"'), "xetra", "max_spread").out


def test_a_table_is_for_its_command_and_the_top_is_shared(cli, config):
    file = config(f'format = "json"\nproblems = true\n{VOLUME}[check]\n[show]\nformat = "text"')
    assert json.loads(cli("eval", file, "tier=2").out)["rule"] == "min_volume"
    assert "min_volume: " in cli("show", file).out


def test_a_number_is_read_as_it_is_written(cli, config):
    price = "21.500000000000000001"
    file = config(
        f'book = "book"\non = 2024-06-03\nvalues = {{tier = 2, reference_price = {price}}}'
    )
    record = json.loads(cli("eval", file, "min_size", "--format=json").out)
    assert record["inputs"]["reference_price"]["value"] == price


def test_the_form_fits_the_output_wherever_each_is_named(cli, config):
    cli("check", config(f'{CHECK}output = "out.json"'))
    assert json.loads(Path("desk/out.json").read_text("utf-8"))["counts"]["failed"] == 1
    code, _, err = cli("check", config(f'{CHECK}output = "out.json"'), "--format", "csv")
    assert (code, "does not fit --format csv" in err) == (2, True)
    cli("check", config(f'{CHECK}format = "json"'), "-o", "out.csv")
    assert Path("out.csv").read_text("utf-8").startswith("date,")


def test_evidence_records_the_result_of_both_and_needs_no_file(cli, config):
    cli("check", config(f'{CHECK}strict = true\nevidence = "ev"'), "--known-on", "2024-07-01")
    Path("desk/daily.toml").unlink()
    assert json.loads(Path("desk/ev/evidence.json").read_text("utf-8"))["options"] == {
        "RULE": "valid_quote",
        "FILE": str(Path("desk/quotes.csv")),
        "--known-on": "2024-07-01",
        "--strict": True,
    }
    assert cli("replay", "desk/ev").code == 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("stirct = true", "'stirct' is no option of check; did you mean 'strict'?"),
        ("known_on = 2024-07-01", "did you mean 'known-on'?"),
        ('by = "day"', "'by' is no option of check"),
        ("[chekc]", "did you mean 'check'?"),
        ('config = "other.toml"', "'config' is no option of check"),
        ('strict = "no"', "strict must be true or false, without quotes (got no)"),
        ('format = "pdf"', "format must be one of text, csv"),
        ('on = "soon"', "on must be a date"),
        ("on = [2024-06-03, 2024-06-04]", "on takes one value (got 2)"),
        ('with = [["a"]]', "with cannot hold a list or table within another"),
        ('instruments = "logs\\new.csv"', "a path with \\ goes in single quotes"),
        ("decimal = comma", "is not valid TOML: Invalid value (at line 4, column 11)"),
    ],
)
def test_a_fault_names_the_file_and_the_key(cli, config, line, message):
    code, out, err = cli("check", config(CHECK + line))
    assert (code, out) == (2, "")
    assert err.startswith("error: desk/daily.toml: ")
    assert message in err


def test_a_file_that_is_missing_is_named(cli):
    assert cli("list", "--config", "nowhere.toml") == (2, "", "error: nowhere.toml: no such file\n")
