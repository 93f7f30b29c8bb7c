"""`fwbrules export --to json`: figures with their days, and vectors that an engine can trust."""

import json
from importlib.resources import files

import jsonschema
import pytest

import fwbrules

INPUTS = """
price: {title: Price, unit: EUR, above: 0}
ask: {title: Ask, unit: EUR}
size: {title: Size, unit: shares, whole: true}
tier: {title: Tier, one_of: [1, 2]}
at: {title: At, type: datetime}
"""
RULES = """
spread:
  title: Spread
  cite: §1
  table:
    rows: price
    columns: {tier: [1, 2]}
    values: {from 8.00 EUR: [2.5 %, 3 %], otherwise: [0.10 EUR, unknown]}
volume: {title: Volume, cite: §2, value: 1000 EUR}
close: {title: Close, cite: §3, value: "17:30"}
valid:
  title: Valid
  cite: §4
  all_of:
    narrow: ask - price <= amount(spread, price)
    large: size >= ceil(volume / price)
    early: time_of(at) < close
  examples:
    - {given: {price: 20 EUR, ask: 20.1, size: 80, tier: 1, at: 2024-06-03T10:00}, expect: true}
"""
CHANGE = "source: text\neffective: {}\nrules: {{volume: {{title: V, cite: §2, value: {} EUR}}}}\n"


@pytest.fixture
def exported(cli):
    return lambda *words: json.loads(cli("export", *words, "--to", "json").out)


@pytest.fixture
def book(write_book):
    awaited = CHANGE.format("{event: granted, not_before: 2025-01-01}", 2000)
    folder = write_book(RULES, INPUTS, awaited=awaited)
    with (folder / "book.yaml").open("a") as settings:
        settings.write("events: {granted: A grant.}\n")
    return folder


def days_of_the_volume(data):
    texts = (text for text in data["texts"] if text["id"] == "volume")
    return {t["body"]["value"]["number"]: [[*s.values()] for s in t["valid"]] for t in texts}


def test_a_figure_has_its_days_on_both_sides_of_an_event_and_under_a_draft(
    exported, book, tmp_path
):
    assert days_of_the_volume(exported(book)) == {
        "1000": [["2024-01-01", "2024-12-31", None], ["2025-01-01", "9999-12-31", "granted"]],
        "2000": [["2025-01-01", "9999-12-31", "granted"]],
    }
    (draft := tmp_path / "draft.yaml").write_text(CHANGE.format("2026-01-01", 3000), "utf-8")
    assert days_of_the_volume(exported(book, "--event", "granted=2025-03-01", "--with", draft)) == {
        "1000": [["2024-01-01", "2025-02-28", None]],
        "2000": [["2025-03-01", "2025-12-31", None]],
        "3000": [["2026-01-01", "9999-12-31", None]],
    }


def test_a_table_is_exact_numbers_with_units_and_bounds(exported, book):
    (spread,) = (text for text in exported(book)["texts"] if text["id"] == "spread")
    band, cell = spread["body"]["axes"][0]["keys"][0], spread["body"]["cells"][0][0]
    assert (spread["citation"], band["side"], band["bound"]["number"]) == (
        "Text §1",
        "from",
        "8.00",
    )
    assert cell == {"kind": "number", "number": "2.5", "unit": "%", "amount": "0.025"}


def test_vectors_lie_on_and_beside_each_limit(exported, book):
    vectors = [each for each in exported(book)["vectors"] if each["on"] == "2024-01-01"]

    def failures(name, value):
        example = {
            "price": "20",
            "ask": "20.1",
            "size": "80",
            "tier": "1",
            "at": "2024-06-03T10:00",
        }
        return next(v["failures"] for v in vectors if v["inputs"] == example | {name: value})

    assert [failures("ask", a) for a in ("20.4999", "20.5", "20.5001")] == [[], [], ["narrow"]]
    assert [failures("size", size) for size in ("49", "50", "51")] == [["large"], [], []]
    assert [failures("at", f"2024-06-03T17:{t}") for t in ("29:59", "30:00")] == [[], ["early"]]
    cells = {(*v["inputs"].values(),): v.get("expect", v.get("error")) for v in vectors}
    assert [cells[price, tier] for price in ("7.9999", "8") for tier in "12"] == [
        *("0.10", "Undetermined"),
        *("2.5", "3"),
    ]


@pytest.mark.parametrize("name", ["stuttgart", "fwb"])
def test_the_file_fits_its_schema_and_the_module_passes_its_vectors(exported, agreeing, name):
    data = exported(name)
    jsonschema.validate(data, json.loads((files("fwbrules.exporting") / "schema.json").read_text()))
    asked = [{key: each[key] for key in ("rule", "on", "inputs")} for each in data["vectors"]]
    for vector, answer in zip(data["vectors"], agreeing(fwbrules.load(name), asked), strict=True):
        if isinstance(answer, dict):
            assert (answer["value"], answer["unit"]) == (vector["expect"], vector["unit"])
        else:
            assert answer in (vector.get("error"), "Unsupported")


def test_a_refused_export_writes_nothing(cli, book, tmp_path):
    for words in (["js", "--event", "granted=2025-03-01"], ["json", "--event", "no=2025-03-01"]):
        assert cli("export", book, "-o", tmp_path / "out", "--to", *words).code == 2
    for form, name in (("js", "out.json"), ("json", "out.xlsx")):
        assert "cannot write" in cli("export", book, "--to", form, "-o", tmp_path / name).err
    assert not list(tmp_path.glob("out*"))
    assert cli("export", book, "--to", "js", "-o", book / "rules.yaml").code == 2
