import csv
import gzip
import io
import json
import pickle
from datetime import date
from pathlib import Path

import pytest

import fwbrules

EXAMPLES = Path(__file__).parents[2] / "examples"
T7 = EXAMPLES / "t7-instruments.csv"
HEADER = (
    "ISIN;Instrument Type;Liquidity Class;Price Range Value;Price Range Percentage;"
    "Minimum Quote Size\n"
)


@pytest.fixture
def audit(cli):
    def audit(path, *more):
        run = cli("audit", str(path), "--format", "json", *map(str, more))
        return run.code, json.loads(run.out) if run.out else run.err

    return audit


@pytest.fixture
def limits(cli):
    def limits(path, *more):
        run = cli("limits", str(path), "--format", "csv", *map(str, more))
        return run, {row["isin"]: row for row in csv.DictReader(io.StringIO(run.out))}

    return limits


@pytest.fixture
def write(tmp_path):
    def write(content, name="file.csv"):
        (tmp_path / name).write_text(content, encoding="utf-8")
        return tmp_path / name

    return write


def test_the_published_file_gives_the_inputs_of_the_book():
    instruments = pickle.loads(pickle.dumps(fwbrules.read_instruments(T7)))
    assert instruments.on == date(2021, 7, 30)
    assert instruments["DE000EXAMP36"] == {
        "product": "equity",
        "segment": "scale",
        "domestic": True,
        "liquidity_class": 3,
        "max_spread": "0.32 EUR",
        "min_quote_size": 1429,
    }
    assert instruments["DE000EXAMP10"].roles("xyzfr") == ("sponsor", "market_maker")
    assert "max_spread" not in instruments["DE000EXAMP69"]  # the placeholder is never a limit
    assert "segment" not in instruments["IE000EXAMP77"]


def test_codes_survive_saving_the_file_again(write):
    path = write(T7.read_text().replace(";055;;EUR;3", ";55.0;;EUR;3.0"))
    assert dict(fwbrules.read_instruments(path)) == dict(fwbrules.read_instruments(T7))


def test_a_list_of_ones_own_may_state_the_role(write):
    instruments = fwbrules.read_instruments(write("isin,role\nA,MM\nB,Designated Sponsor\nC,\n"))
    assert [row.role for row in instruments.values()] == ["market_maker", "sponsor", None]


def test_an_unlisted_type_is_not_taken_for_an_equity(write):
    (bond,) = fwbrules.read_instruments(write(HEADER + "DE000EXAMP10;BOND;;;1;100\n")).values()
    with pytest.raises(fwbrules.Undetermined, match="BOND"):
        fwbrules.in_force("xetra", on="2021-07-30").evaluate("min_continuous_rate", **bond)


def test_rows_that_disagree_on_an_instrument_are_both_skipped(write):
    rows = "DE000EXAMP10;CS;1;;2;210\nDE000EXAMP10;CS;1;;2;211\n"
    instruments = fwbrules.read_instruments(write(HEADER + rows))
    assert (len(instruments), [row.line for row in instruments.skipped]) == (0, [2, 3])


def test_an_etp_has_a_row_for_each_currency(limits, write):
    rows = "DE000EXAMP10;ETN;;;1;1200;EUR\nDE000EXAMP10;ETN;;;1;1100;USD\n"
    path = write(HEADER.replace("\n", ";Currency\n") + rows)
    instruments, day = fwbrules.read_instruments(path), date(2021, 12, 28)
    assert instruments["DE000EXAMP10"]["min_quote_size"] == 1200
    assert instruments.find("DE000EXAMP10", day, "usd")["min_quote_size"] == 1100
    with pytest.raises(fwbrules.InputError, match="trades in EUR and USD"):
        instruments.find("DE000EXAMP10", day)
    assert limits(path)[0].out.count("DE000EXAMP10") == 2


@pytest.mark.parametrize(
    ("cells", "consistent"),
    [
        ("2;;3;938", True),  # 7,500 EUR at exactly 8.00 EUR
        ("2;0.24;;938", True),  # and just below
        ("2;;3;939", False),
        ("2;0.24;;937", False),
        ("2;0.10;;3000", True),  # the cap
        ("2;0.10;;3001", False),
        ("2;0.10;;2999", False),
        ("1;;2;1", True),
        ("1;;2;0", False),
        ("1;;2.5;100", False),
        ("1;2;;100", False),  # 2 EUR is not 2 %
    ],
)
def test_an_equity_is_consistent_if_some_price_gives_both_limits(audit, write, cells, consistent):
    code, report = audit(write(f"{HEADER}DE000EXAMP10;CS;{cells}\n"), "--on", "2021-07-30")
    assert (code, report["checked"], report["consistent"]) == (1 - consistent, 1, consistent)


def test_a_close_must_give_both_limits_itself(audit, write):
    _, report = audit(T7, "--closes", write("ISIN;Close\nDE000EXAMP10;47,72\nDE000EXAMP28;21,60\n"))
    assert (report["checked"], report["price_checked"], report["skipped"]) == (5, 2, 2)
    assert [found["isin"] for found in report["findings"]] == ["DE000EXAMP28", "US000EXAMP48"]
    assert "348 shares" in report["findings"][0]["reason"]


def test_two_closes_for_one_instrument_are_bad_input(audit, write):
    code, report = audit(T7, "--closes", write("isin,close\nDE000EXAMP10,1\nDE000EXAMP10,2\n"))
    assert (code, report["price_checked"]) == (2, 0)


def test_the_audit_follows_a_draft(audit, write):
    draft = write(
        "source: {title: Draft}\neffective: 2021-07-01\nrules:\n"
        "  max_spread: {title: Spread, cite: §1, value: 4 %}\n",
        "draft.yaml",
    )
    _, report = audit(T7, "--with", draft)
    assert "US000EXAMP48" not in [found["isin"] for found in report["findings"]]
    assert report["consistent"] == 1


def test_what_the_sources_leave_open_is_skipped_and_no_finding(audit, write):
    path = write(HEADER + "DE000EXAMP10;CS;1;;2.5;400\nDE000EXAMP28;CS;2;;4;700\n")
    code, report = audit(path, "--on", "2019-11-08")
    assert (code, report["consistent"], report["skipped"], report["findings"]) == (3, 1, 1, [])


def test_a_file_without_its_day_needs_on(audit, write):
    code, message = audit(write(HEADER + "DE000EXAMP10;CS;1;;2;210\n"))
    assert code == 2
    assert "--on" in message


def test_limits_keeps_a_members_mandates(limits):
    _, rows = limits(T7, "--member", "XYZFR")
    assert {isin: row["member_roles"] for isin, row in rows.items()} == {
        "DE000EXAMP10": "sponsor market_maker",
        "DE000EXAMP28": "sponsor",
        "DE000EXAMP51": "market_maker",
        "IE000EXAMP77": "sponsor",
    }
    assert "did you mean XYZFR" in limits(T7, "--member", "XYZF")[0].err


def test_a_close_replaces_the_published_limits(limits, write):
    _, rows = limits(T7, "--closes", write("isin,close\nDE000EXAMP28,7.50\nIE000EXAMP77,80\n"))
    shown = ("max_spread", "min_quote_size", "basis")
    assert [rows["DE000EXAMP28"][name] for name in shown] == ["0.24 EUR", "1000", "derived"]
    assert [rows["IE000EXAMP77"][name] for name in shown] == ["1.5 %", "1000", "published"]


def test_limits_come_from_classes_and_closes(limits, write):
    path = write("ISIN;Liquidity Class;Close;Product\nA;LC2;21,50;\nB;7;1;\nC;;;ETF\n")
    run, rows = limits(path, "--on", "2021-01-08")
    assert (rows["A"]["max_spread"], rows["A"]["min_quote_size"]) == ("3 %", "349")
    assert ":3: liquidity_class must be one of" in rows["B"]["error"]
    assert (rows["C"]["max_spread"], bool(rows["C"]["error"]), run.code) == ("", True, 2)


def test_the_output_of_limits_is_an_instrument_file(limits, write):
    instruments = fwbrules.read_instruments(write(limits(T7)[0].out))
    assert instruments["DE000EXAMP36"] == {"max_spread": "0.32 EUR", "min_quote_size": "1429"}


def test_all_classed_equities_of_july_2021_are_consistent_until_altered(audit, shared, write):
    folder = shared / "data/instruments"
    more = ("--on", "2021-07-30", "--closes", folder / "closes-2021-07-23.csv")
    code, report = audit(folder / "t7-xetr-2021-07.csv.gz", *more)
    counts = [report[name] for name in ("checked", "consistent", "price_checked", "skipped")]
    assert (code, counts) == (0, [1169, 1169, 21, 1917 + 15])

    text = gzip.decompress((folder / "t7-xetr-2021-07.csv.gz").read_bytes()).decode("latin-1")
    header, *rows = (line.split(";") for line in text.splitlines())
    by_isin = {row[header.index("ISIN")]: row for row in rows}
    by_isin["AT00000FACC2"][header.index("Price Range Percentage")] = "4"
    by_isin["DE0007164600"][header.index("Minimum Quote Size")] = "86"
    code, report = audit(
        write("\n".join(map(";".join, [header, *rows[:2], by_isin["DE0007164600"]]))), *more
    )
    assert (code, [f["isin"] for f in report["findings"]]) == (1, ["AT00000FACC2", "DE0007164600"])


def test_the_file_of_2019_is_told_that_it_has_no_classes(audit, shared):
    path = shared / "data/instruments/t7-xetr-2019-11-08.csv.gz"
    code, message = audit(path)
    assert (code, "no Liquidity Class column" in message) == (2, True)
    instruments = fwbrules.read_instruments(path)
    assert (len(instruments), instruments.on) == (2665, date(2019, 11, 8))


def test_the_shifted_rows_of_december_2021_are_skipped_and_never_misread(shared):
    instruments = fwbrules.read_instruments(shared / "data/instruments/t7-xetr-2021-12.csv.gz")
    assert (len(instruments.listings), len(instruments.skipped)) == (3315 - 490, 490)
    assert all("shifted" in row.reason and row.isin for row in instruments.skipped)


@pytest.mark.parametrize(("close", "cause"), [("0", "above 0 EUR"), ("47.72 USD", "in EUR")])
def test_a_bad_close_is_blamed_on_its_own_line(cli, write, close, cause):
    closes = write(f"isin,close\nDE000EXAMP28,21.50\nDE000EXAMP10,{close}\n", "closes.csv")
    for command in ("audit", "limits"):
        run = cli(command, T7, "--closes", closes)
        assert run.code == 2
        assert f"closes.csv:3: close must be {cause}" in run.err


def test_one_close_in_two_spellings_is_no_conflict(audit, write):
    closes = write("isin;close\nDE000EXAMP28;21,50\nDE000EXAMP28;21,5 €\n")
    code, report = audit(T7, "--closes", closes)
    assert (code, report["price_checked"]) == (1, 1)


def test_the_close_of_a_list_can_go_by_another_name(limits, write):
    path = write("isin;liquidity_class;Kurs\nDE000EXAMP28;2;21,50\n")
    _, rows = limits(path, "--on", "2021-01-08", "--column", "Close=Kurs")
    assert rows["DE000EXAMP28"]["min_quote_size"] == "349"
    run, _ = limits(path, "--on", "2021-01-08", "--column", "klose=Kurs")
    assert "--column names klose" in run.err


def test_a_mandate_served_for_another_is_listed_for_both(limits, write):
    head = HEADER.replace("\n", ";Designated Sponsor Member ID\n")
    path = write(f"{head}DE000EXAMP28;CS;2;;3;349;ABCFR*XYZFR#OWNFR#\n")
    for member, roles in {"ABCFR": "principal", "XYZFR": "agent", "OWNFR": ""}.items():
        run, rows = limits(path, "--member", member)
        assert rows["DE000EXAMP28"]["member_roles"] == f"sponsor {roles}".strip()
        assert ("is inferred" in run.err) == bool(roles)


def test_an_instrument_that_is_not_active_is_marked(limits, write):
    rows = "Active;DE000EXAMP10;CS;1;;2;210\nInactive;DE000EXAMP28;CS;2;;3;349\n"
    run, rows = limits(write(f"Instrument Status;{HEADER}{rows}"))
    assert [row["status"] for row in rows.values()] == ["", "Inactive"]
    assert "not active: DE000EXAMP28 (Inactive)" in run.err


@pytest.mark.parametrize(
    "head", [f"Market:;XFRA\n{HEADER}", f"MIC Code;{HEADER}XFRA;"], ids=["stated", "in each row"]
)
def test_the_list_of_another_market_is_refused(limits, write, head):
    run, _ = limits(write(f"{head}DE000EXAMP28;CS;2;;3;349\n"))
    assert run.code == 2
    assert "the market is XFRA" in run.err


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}DE000EXAMP28;CS;2;;3;349\nTotal;;;;;349\n",
        "isin,liquidity_class,close\nDE000EXAMP28,2,21.50\nTotal,2,21.50\n",
        "isin;liquidity_class;close\nDE000EXAMP28;2;21,50\nGesamtergebnis;7;21,50\n",
    ],
)
def test_a_total_is_no_instrument(limits, write, content):
    run, rows = limits(write(content), "--on", "2021-07-30")
    assert (run.code, list(rows)) == (0, ["DE000EXAMP28"])
    assert "file.csv:3: this row is a total" in run.err
