import json
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
import yaml

import fwbrules
from fwbrules import ceilings

RULE = "a:\n  title: A\n  cite: §1\n"


def chain(length, formula="r{0} + 1"):
    links = (
        f"r{n + 1}: {{title: T, cite: §1, formula: '{formula.format(n)}'}}" for n in range(length)
    )
    return "\n".join(["r0: {title: T, cite: §1, value: 11}", *links])


@pytest.mark.parametrize(
    ("rules", "line", "message"),
    [
        ("a:\n  title: A\n  value: 1", 4, "rules.a lacks 'cite'"),
        (RULE, 4, "exactly one body"),
        (RULE + "  value: 1\n  duty: x", 4, "exactly one body"),
        (RULE + "  value: 1\n  stricer: lower", 8, "did you mean 'stricter'"),
        (RULE + "  value: 1\n  value: 2", 8, "duplicate key 'value'"),
        ("a:\n  title: A\n  cit: §1\n  value: 1", 6, r"did you mean 'cite'\?$"),
        (RULE + "  value: 2,5 %", 7, "decimal point"),
        (RULE + "  value: 3 furlongs", 7, "unknown unit 'furlongs'"),
        (RULE + "  value:", 7, "must not be empty"),
        (RULE + "  value: 25:00", 7, "time of day"),
        (RULE + "  value: [1, unknown]", 5, "'unknown' inside a list"),
        (RULE + "  unit: %\n  value: 1", 7, "put quotes around"),
        (RULE + "  value: &x 1\n  note: *x", 8, "alias"),
        (RULE + "  value: !!python/object/apply:os.getcwd []", 7, "no tags"),
        (RULE + "  value: \x07", 7, "control character"),
        (RULE + "  formula: b + 1", 7, "unknown name 'b'"),
        (RULE + "  formula: w == 'bb'\n  inputs: {w: {one_of: [b, 2a]}}", 7, "w cannot take"),
        (
            RULE
            + "  table: {rows: n, values: {From 8: 1, otherwise: 2}}\n  inputs: {n: {unit: EUR}}",
            7,
            "a band starts with",
        ),
        (RULE + "  value: 2\n  inputs: {a: {unit: ['%', EUR]}}", 5, "needs its unit"),
        (RULE + "  formula: a + 1", 4, "a -> a"),
        (RULE + "  procedure: os_system", 7, "no procedure"),
        (RULE + "  cases:\n    - {when: true, value: 1}", 8, "last case"),
        (RULE + "  value: 1\n  inputs:\n    n: {unit: EUR, above: 0, default: 0}", 9, "default"),
        (RULE + "  value: 1e999999999", 7, "at most 100 digits"),
        (RULE + "  value: 999999 exchange days", 7, "within 200 years"),
        pytest.param(RULE + "  value: " + "[" * 100, 7, "nested more", id="deep YAML"),
        pytest.param(RULE + "  formula: " + "1+" * 2_000 + "1", 7, "longer than", id="long"),
        pytest.param(RULE + "  formula: " + "-" * 1_500 + "1", 7, "nested more", id="deep"),
        pytest.param(chain(ceilings.RULE_CHAIN), 54, "chain of more than 50", id="chain"),
        pytest.param("# " + "x" * ceilings.BOOK_FILE_BYTES, 1, "larger than 1 MiB", id="large"),
    ],
)
def test_a_faulty_book_names_file_line_and_cause(write_book, rules, line, message):
    with pytest.raises(fwbrules.RulebookError, match=message) as caught:
        fwbrules.load(write_book(rules))
    assert (Path(caught.value.file).name, caught.value.line) == ("rules.yaml", line)


def test_the_longest_chain_allowed_evaluates_and_explains(write_book):
    rules = fwbrules.in_force(write_book(chain(ceilings.RULE_CHAIN - 1)), on="2024-01-01")
    assert rules.evaluate("r49").explain().startswith("r49 = 60")


@pytest.mark.parametrize(
    ("formula", "message"),
    [("r{0} * r{0}", "leaves the range"), ("r{0}(n=1) + r{0}(n=2)", "applies rules more than")],
)
def test_a_book_cannot_make_an_answer_grow_without_bound(write_book, formula, message):
    book = write_book(chain(40, formula), "n: {type: number}")
    with pytest.raises(fwbrules.Error, match=message):
        fwbrules.in_force(book, on="2024-01-01").evaluate("r40")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Europe/Berlin", "../../etc/passwd", "book.yaml:4: unknown timezone"),
        ("XETR", "Germany", "book.yaml:3: unknown calendar"),
        ("2024-12-31", "2024-02-30", "book.yaml:2: verified_through must be a date"),
        ("calendar:", "format: 2\ncalendar:", "book.yaml:3: format must be 1"),
    ],
)
def test_the_settings_of_a_book_are_checked(example_book, old, new, message):
    file = example_book / "book.yaml"
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(fwbrules.RulebookError, match=message):
        fwbrules.load(example_book)


def test_a_book_cannot_read_a_file_outside_its_folder(example_book, tmp_path):
    (tmp_path / "secret.txt").write_text("password: x")
    (example_book / "link.yaml").symlink_to(tmp_path / "secret.txt")
    with pytest.raises(fwbrules.RulebookError, match="outside the book"):
        fwbrules.load(example_book)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_book_saved_on_windows_reads_the_same(example_book, encoding):
    clean = fwbrules.in_force(example_book, on="2024-03-01").fingerprint
    for file in example_book.iterdir():
        file.write_bytes(file.read_text("utf-8").replace("\n", "\r\n").encode(encoding))
    assert fwbrules.in_force(example_book, on="2024-03-01").fingerprint == clean


def test_an_unknown_book_or_draft_is_named():
    with pytest.raises(fwbrules.InputError, match="did you mean 'xetra'"):
        fwbrules.load("xtera")
    with pytest.raises(fwbrules.RulebookError, match=r"nowhere.yaml: no such file"):
        fwbrules.load("xetra", extra=["nowhere.yaml"])


def test_the_published_schema_accepts_the_books_as_an_editor_reads_them(example_book):
    schema = json.loads((files("fwbrules.loading") / "schema.json").read_text("utf-8"))
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for file in [
        *example_book.iterdir(),
        *Path(fwbrules.load("xetra").file).parent.rglob("*.yaml"),
    ]:
        typed = json.loads(json.dumps(yaml.safe_load(file.read_bytes()), default=str))
        assert list(validator.iter_errors(typed)) == [], file
    assert not validator.is_valid({"source": "x", "effective": "soon", "rules": {}})
