"""As known on a day, corrections, and accepted caveats."""

import json
import pickle
from datetime import date
from pathlib import Path

import pytest

import fwbrules
from fwbrules.site.book_pages import book_pages
from fwbrules.site.edition import Edition
from fwbrules.site.page import flatten


def change(source, effective, value, published=None, more="", rule="a"):
    dated = f", published: {published}" if published else ""
    return (
        f"source: {{title: {source}{dated}}}\neffective: {effective}\n{more}\n"
        f"rules: {{{rule}: {{title: T, cite: §1, value: {value}}}}}\n"
    )


BASE = change("Base", "2020-01-01", 1, "2019-12-01")
NOTICE = change("Notice", "2021-01-01", 2, "2020-12-01")
ERRATUM = change("Erratum", "2021-01-01", 3, "2021-02-01", "corrects: Notice")


@pytest.fixture
def folder(tmp_path):
    def write(*changes):
        book = tmp_path / "book"
        book.mkdir(exist_ok=True)
        (book / "book.yaml").write_text(
            "title: Test\nverified_through: 2022-01-01\nsources: {n: {title: Notice}}\n"
        )
        for number, text in enumerate(changes):  # against the order of the files' names
            (book / f"{9 - number}.yaml").write_text(text, encoding="utf-8")
        return book

    return write


def ask(book, on, known_on, rule="a", **more):
    result = fwbrules.in_force(book, on=on, known_on=known_on, **more).evaluate(rule)
    return result.value, *(caveat.code for caveat in result.caveats)


def test_the_waiver_of_march_2020_was_known_only_on_its_last_day():
    assert ask("xetra", "2020-03-16", "2020-03-30", "requirements_waived") == (False,)
    assert ask("xetra", "2020-03-16", "2020-03-31", "requirements_waived") == (True,)


@pytest.mark.parametrize("name", ["xetra", "fwb", "mifid", "stuttgart"])
def test_no_other_shipped_text_was_unknown_on_a_day_of_its_own(name):
    book = fwbrules.load(name)
    for day in set(book.days()) - {date(2020, 3, 1)}:
        assert book.on(day, known_on=day).fingerprint == book.on(day).fingerprint, day


def test_announced_outranks_published(folder):
    book = folder(BASE, change("Guide", "2021-01-01", 2, "2021-09-01", "announced: 2020-11-01"))
    assert ask(book, "2021-01-01", "2020-10-31") == (1,)
    assert ask(book, "2021-01-01", "2020-11-01") == (2,)


def test_an_announcement_without_a_date_is_a_reading(folder):
    book = folder(BASE, change("Undated", "2021-01-01", 2))
    assert ask(book, "2020-12-31", "2020-12-31") == (1,)
    assert ask(book, "2021-01-01", "2020-12-31") == (1, "inferred")
    assert ask(book, "2021-01-01", "2021-01-01") == (2,)


@pytest.mark.parametrize(
    ("effective", "value", "published", "error"),
    [
        ("2021-01-01", "5, new: true", "2021-03-01", fwbrules.NotInForce),
        ("2021-01-01", "5, new: true", None, fwbrules.Undetermined),
        ("2021-01-01", "5", "2021-03-01", fwbrules.Undetermined),
        ("{by: 2021-06-01}", "5", "2021-03-01", fwbrules.Undetermined),
        ("unknown", "5", "2021-03-01", fwbrules.Undetermined),
    ],
)
def test_a_rule_that_was_not_yet_announced_has_no_answer(
    folder, effective, value, published, error
):
    book = folder(BASE, change("Late", effective, value, published, rule="b"))
    with pytest.raises(error, match="Late"):
        ask(book, "2021-02-01", "2020-12-01", "b")


def test_evidence_of_an_older_text_is_certain_only_as_known_from_its_day(folder):
    old = change("Old", "{by: 2021-01-01}", 5, "2021-09-01", "announced: unknown", rule="b")
    assert ask(folder(BASE, old), "2021-02-01", "2020-06-01", "b") == (5, "start_unknown")
    assert ask(folder(BASE, old), "2021-02-01", "2021-02-01", "b") == (5,)


def test_both_sides_of_an_undated_event_hold_only_what_was_known(folder):
    waiting = change("Waiting", "{event: e, not_before: 2021-06-01}", 1, "2020-06-01")
    book = folder(BASE, waiting, NOTICE)
    assert ask(book, "2021-07-01", "2020-05-01") == (1,)
    assert ask(book, "2021-07-01", "2020-07-01") == (1,)
    with pytest.raises(fwbrules.Undetermined, match="event"):
        ask(book, "2021-07-01", None)


def test_each_correction_wins_from_its_announcement(folder):
    again = change("Again", "2021-01-01", 4, "2021-03-01", "corrects: Erratum")
    book = fwbrules.load(folder(BASE, NOTICE, ERRATUM.replace("s: Notice", "s: n"), again))
    days = "2020-11-30", "2021-01-31", "2021-02-01", "2021-03-01", None
    assert [ask(book, "2021-01-15", day)[0] for day in days] == [1, 2, 3, 4, 4]


def test_a_correction_of_a_text_with_an_unknown_start_reaches_as_far_back(folder):
    old = change("Old", "{by: 2021-01-01}", 5, "2021-01-01", rule="b")
    fix = change("Fix", "{by: 2021-01-01}", 6, "2021-02-01", "corrects: Old", rule="b")
    assert ask(folder(BASE, old, fix), "2020-06-01", None, "b") == (6, "start_unknown")
    assert ask(folder(BASE, old, fix), "2020-06-01", "2021-01-31", "b") == (5, "start_unknown")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ([ERRATUM.replace("corrects: Notice", "")], "two changes to a on one day"),
        ([ERRATUM.replace("s: Notice", "s: Base")], "name the other's source"),
        ([change("X", "2021-05-01", 3, None, "corrects: Notise")], "corrects 'Notise'"),
        ([ERRATUM.replace("2021-02-01", "2020-02-01")], "'announced' after"),
        ([ERRATUM, ERRATUM.replace("Erratum", "Twin")], "'announced' after"),
        ([change("X", "2021-05-01", 3, None, "announced: 2021-02-30")], "2021-02-30"),
    ],
)
def test_an_unclear_correction_is_a_fault(folder, changes, fault):
    with pytest.raises(fwbrules.RulebookError, match=fault):
        fwbrules.load(folder(BASE, NOTICE, *changes))


def test_the_examples_of_a_corrected_text_still_run(folder):
    wrong = change("Notice", "2021-01-01", "2, examples: [{expect: 9}]", "2020-12-01")
    (finding,) = fwbrules.lint(folder(BASE, wrong, ERRATUM))
    assert "it expects 9, but the rule gives 2" in str(finding)


def test_history_shows_both_days_and_both_texts(cli, folder):
    book = folder(BASE, NOTICE, ERRATUM)
    assert cli("history", book, "a").out.endswith(
        "From 2021-01-01: Notice §1\n  Announced on 2020-12-01\n  Changed:\n    1 → 2\n\n"
        "From 2021-01-01: Erratum §1\n  Announced on 2021-02-01, as a correction of Notice\n"
        "  Corrected:\n    2 → 3\n"
    )
    assert "Erratum" not in cli("history", book, "--known-on", "2021-01-31").out


@pytest.mark.parametrize(
    ("book", "day", "sources"),
    [
        ("xetra", "2025-10-28", []),
        ("xetra", "2025-10-29", ["Xetra Circular 049/25"]),
        ("xetra", "2025-11-03", []),
        ("fwb", "2014-01-01", []),
        ("fwb", "2016-01-01", ["FWB Exchange Rules, 13th Amendment Ordinance"]),  # awaits its event
    ],
)
def test_upcoming_is_what_was_announced_and_not_yet_in_force(cli, book, day, sources):
    found = json.loads(cli("history", book, "--upcoming", "--on", day, "--format", "json").out)
    assert [amendment["source"] for amendment in found["amendments"]] == sources


def test_upcoming_needs_a_day_and_names_what_it_cannot_place(cli):
    assert cli("history", "xetra", "--upcoming").code == 2
    assert "011/23" in cli("history", "xetra", "--upcoming", "--on", "2023-03-15").out


def test_a_diff_shows_the_first_text_and_its_correction(cli, folder):
    book = folder(BASE, NOTICE, ERRATUM)
    out = cli("diff", book, "2020-12-31", "2021-01-01").out
    assert "From 2021-01-01 – " in out and "Notice §1; then Erratum §1." in out and "1 → 3" in out
    assert "Erratum corrects Notice (2 → 3), as known from 2021-02-01." in out
    assert "1 → 2" in cli("diff", book, "2020-12-31", "2021-01-01", "--known-on", "2021-01-31").out
    assert "2 → 3" in cli("diff", book, "2021-01-15", "--known-on", "2021-01-15").out


def test_a_diff_mentions_a_change_that_a_correction_took_back(folder):
    book = fwbrules.load(folder(BASE, NOTICE, ERRATUM.replace("value: 3", "value: 1")))
    found = fwbrules.diff(book.on("2020-12-31"), book.on("2021-01-01"))
    assert not found
    assert "changed in between" in found.remarks[0].text


def test_the_site_has_a_page_for_each_text_and_none_for_what_was_not_known(folder):
    def pages(known_on=None):
        found = flatten(book_pages(Edition(book, known_on=known_on)))
        return {page.path: page.markdown for page in found}

    reader = change("Reader", "2021-01-01", "0", "2020-01-01", rule="r").replace(
        "value: 0", "formula: z"
    )
    late = change("Late", "2021-01-01", 1, "2021-06-01", rule="z")
    book = fwbrules.load(folder(BASE, NOTICE, ERRATUM, reader, late))
    assert "1 → 2" in pages()["notice.md"]
    assert "by [Erratum]" in pages()["notice.md"]
    assert "2 → 3" in pages()["erratum.md"]
    assert "Erratum" not in "".join(pages("2021-01-31").values())


def test_a_measurement_takes_both_and_accepts_its_own_caveats(cli):
    pytest.importorskip("polars")
    logs = Path(__file__).parents[2] / "examples/logs"
    tables = (f"--{name}={logs / name}.csv" for name in ("instruments", "phases"))
    measure = "measure", logs / "quotes.csv", *tables
    run = cli(*measure, "--strict", "--accept", "inferred")
    assert run.code == 3
    assert "without --accept no_trades" in run.err
    assert cli(*measure, "--strict", "--accept", "inferred", "--accept", "no_trades").code == 1
    assert "single_rating was not yet known" in cli(*measure, "--known-on", "2020-01-01").err


def test_check_reads_a_column_that_only_the_corrected_text_needs(cli, folder, tmp_path):
    reading = "formula: x, inputs: {x: {title: X, type: number, default: 7}}"
    book = folder(BASE, NOTICE.replace("value: 2", reading), ERRATUM)
    (rows := tmp_path / "rows.csv").write_text("date,x\n2021-01-15,8\n")
    run = cli("check", book, "a", rows, "--known-on", "2021-01-15", "--format", "csv")
    assert "2021-01-15,8,8," in run.out


def test_a_correction_may_take_back_a_repeal(cli, folder):
    repeal = NOTICE.split("rules:")[0] + "repeals: {a: §1}"
    book = folder(BASE, repeal, ERRATUM)
    assert cli("history", book).out.endswith("corrected: a\n")
    assert "Notice §1" not in cli("diff", book, "2021-01-15", "--known-on", "2021-01-15").out
    with pytest.raises(fwbrules.NotInForce):
        ask(book, "2021-01-15", "2021-01-15")


def test_show_and_list_pick_the_latest_version_as_known(cli, folder):
    book = folder(BASE, NOTICE, ERRATUM)
    for command in ("show", "list"):
        out = cli(command, book, "--known-on", "2020-06-01").out
        assert "from 2020-01-01, as known on 2020-06-01" in out
        assert "Base §1" in out


def test_a_draft_that_was_not_yet_known_is_left_out_with_a_warning(cli, folder, tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(NOTICE, encoding="utf-8")
    days = "--on", "2021-06-01", "--known-on", "2020-06-01"
    run = cli("eval", folder(BASE), "a", "--with", draft, *days)
    assert run.out.startswith("a = 1")
    assert "is left out" in run.err


def test_an_accepted_caveat_passes_strict_on_every_path_and_stays_on_the_answer():
    stance = {"strict": True, "accept": ["beyond_verified"], "known_on": "2030-01-01"}
    rules = pickle.loads(pickle.dumps(fwbrules.in_force("xetra", on="2030-01-02", **stance)))
    sure, read = {"xlm_10k": 100}, {"xlm_10k_missing": 10}
    for _ in range(120):  # until it is compiled
        result = rules.evaluate("liquidity_class", liquidity_category="B", **sure)
        assert [caveat.code for caveat in result.caveats] == ["beyond_verified"]
    assert result.to_dict().items() >= stance.items()
    bound = rules.bind("liquidity_class", liquidity_category="B")
    assert bound(**sure) == 1
    with pytest.raises(fwbrules.Undetermined, match="inferred"):
        bound(**read)


def test_frames_take_both():
    pl = pytest.importorskip("polars")
    from fwbrules import frames

    days = pl.DataFrame({"day": ["2020-03-16", "2030-01-02"]})
    stance = {"known_on": "2020-03-30", "strict": True, "accept": ["beyond_verified"]}
    found = frames.evaluate("xetra", "requirements_waived", days, on="day", **stance)
    assert found["value"].to_list() == [False, False]


def test_an_unknown_code_is_an_error_even_before_the_book_begins():
    with pytest.raises(fwbrules.InputError, match=r"no caveat 'gaps'.*beyond_verified"):
        fwbrules.in_force("xetra", on="2001-01-08", accept=["gaps"])


def test_the_summary_counts_the_failures_under_status_3(cli, tmp_path):
    rows = [("2021-01-08", 25), ("2030-01-02", 25), ("2030-01-02", 21.6)]
    header = "date,ask,bid,bid_size,ask_size,liquidity_class,reference_price\n"
    file = tmp_path / "quotes.csv"
    file.write_text(header + "".join(f"{day},{ask},21.2,349,349,2,21.5\n" for day, ask in rows))
    check = "check", "xetra", "valid_sponsor_quote", file, "--strict"
    run = cli(*check)
    assert run.code == 3
    assert "0 passed, 1 failed, 2 undetermined; 1 of the undetermined failed" in run.err
    run = cli(*check, "--accept", "beyond_verified")
    assert (run.code, run.err) == (1, "3 rows: 1 passed, 2 failed, 0 undetermined\n")
    assert cli(*check, "--accept", "gaps").code == 2
