import json

import pytest

MINIMUM, INCENTIVES = "VIOL_MINIMUM_REQUIREMENTS", "VIOL_INCENTIVES"
A, B = "Single Rating A version", "Single Rating B version"
FLAGGED = {"month__sponsor_violation": "V", "month__incentive_violation": "V"}


def outcomes(found):
    return {column: each["outcome"] for column, each in found.items()}


@pytest.fixture
def month(write, instruments, reconciled):
    """Reconciles RPTDS002 and RPTDS003 with the same figures, and the instrument file."""

    def run(day="20210331", **changes):
        files = [write(code, day, **changes) for code in ("RPTDS002", "RPTDS003")]
        return reconciled(*files, "--instruments", instruments)

    return run


def test_a_sound_month_has_no_finding(month):
    assert month() == (0, {})


def test_a_missing_flag_is_named_with_its_cause_and_citation(write, reconciled):
    code, found = reconciled(write("RPTDS003", month__continuous_rate="89.99"))
    assert (code, found[MINIMUM]["expected"], found[MINIMUM]["line"]) == (1, ["V"], 2)
    assert "continuous: 89.99 %, but must be at least 90 %" in found[MINIMUM]["cause"]
    assert "§4.5" in found[MINIMUM]["citation"]


@pytest.mark.parametrize("flags", [{}, FLAGGED])
def test_a_rate_printed_on_the_limit_is_too_close_to_call(write, reconciled, flags):
    path = write("RPTDS003", month__continuous_rate="90.00", month__volatility_rate="", **flags)
    code, found = reconciled(path)
    assert (code, outcomes(found)) == (3, {MINIMUM: "too_close", INCENTIVES: "too_close"})


@pytest.mark.parametrize(("printed", "code"), [("90.001", 0), ("90.01", 0), ("90.0", 3)])
def test_the_printed_precision_decides_what_is_close(write, reconciled, printed, code):
    path = write("RPTDS003", month__continuous_rate=printed, month__volatility_rate="")
    assert reconciled(path)[0] == code


def test_counts_settle_a_rate_that_is_printed_on_the_limit(write, reconciled, month):
    assert outcomes(reconciled(write("RPTDS003"))[1])[MINIMUM] == "too_close"  # 80.00
    assert month() == (0, {})  # 4 of 5


def test_the_limit_is_the_rulebooks(write, reconciled, tmp_path):
    (draft := tmp_path / "draft.yaml").write_text(
        "source: {title: Draft}\neffective: 2021-01-01\n"
        "rules: {min_continuous_rate: {title: Rate, cite: §1, value: 95.1 %}}\n"
    )
    _, found = reconciled(write("RPTDS003", month__volatility_rate=""), "--with", draft)
    assert outcomes(found) == {MINIMUM: "too_close"}


def test_a_draft_is_named_only_where_it_applies(cli, write, tmp_path):
    report, draft = write("RPTDS003"), tmp_path / "draft.yaml"

    def said(effective, *words):
        rules = "rules: {min_continuous_rate: {title: Rate, cite: §1, value: 95 %}}"
        draft.write_text(f"source: {{title: Draft}}\neffective: {effective}\n{rules}", "utf-8")
        return cli("reconcile", report, "--with", draft, *words).err

    assert "What-if" in said("2021-01-01")
    assert "What-if" not in said("2021-01-01", "--against", report)
    later = said("2026-03-02")
    assert "What-if" not in later
    assert "has no effect before 2026-03-02" in later


def test_the_performance_report_alone_lacks_the_mean_of_the_daily_rates(write, reconciled):
    code, found = reconciled(write("RPTDS002"))
    assert (code, set(outcomes(found).values())) == (3, {"not_checkable"})
    assert found[MINIMUM]["cause"] == "needs RPTDS003 of the same day"
    assert found[B]["cause"] == "needs --instruments"


def test_a_definite_failure_decides_although_a_figure_is_lacking(write, reconciled):
    few = {"month__auctions_quoted": "60", "month__auction_rate": "86.96"}
    _, found = reconciled(write("RPTDS002", **few))
    assert found[MINIMUM]["outcome"] == "disagreement"
    assert "auctions: 86.9565… %" in found[MINIMUM]["cause"]
    assert "continuous" not in found[MINIMUM]["cause"]


def test_a_rating_is_checked_against_the_rows_own_flag(write, reconciled, instruments):
    _, found = reconciled(write("RPTDS002"), "--instruments", instruments)
    assert B not in found
    _, found = reconciled(write("RPTDS002", **FLAGGED), "--instruments", instruments)
    assert (found[B]["outcome"], found[B]["expected"]) == ("disagreement", ["empty"])


def test_a_foreign_equitys_passive_share_needs_its_segment(write, reconciled):
    low = {"month__passive_share": "4.00", "month__volatility_rate": ""}
    _, found = reconciled(write("RPTDS003", isin="US000EXAMP48", **low))
    assert outcomes(found) == {INCENTIVES: "not_checkable"}
    assert outcomes(reconciled(write("RPTDS003", **low))[1]) == {INCENTIVES: "disagreement"}


def test_a_rate_of_0_may_mean_that_there_was_no_interruption(write, reconciled, month):
    _, found = reconciled(write("RPTDS003", month__volatility_rate="0.00"))
    assert found[MINIMUM]["cause"] == "needs RPTDS002 of the same day"
    none = {"month__volatility_interruptions": "0", "month__volatility_interruptions_quoted": "0"}
    assert month(month__volatility_rate="0.00", **none) == (0, {})


@pytest.mark.parametrize(
    ("spread", "shares", "rating"),
    [
        ("2.2400", "0", "AA"),
        ("2.5000", "0", "AC"),
        ("2.9000", "0", "AD"),
        ("2.3400", "6000", "AA"),  # 20 sizes of 300 are 10 hours: 78 % x 190 / 200 = 74.1 %
    ],
)
def test_the_spread_grade_is_recomputed(month, spread, shares, rating):
    code, found = month(month__spread_percent=spread, month__continuous_shares=shares)
    assert (code, found[A]["expected"], found[B]["expected"]) == (1, [rating], [rating])
    assert found[B]["citation"] == "Designated Sponsor Guide §5, §5.1"


def test_a_spread_on_a_grades_bound_is_too_close_to_call(month):
    assert outcomes(month(month__spread_percent="2.4000")[1]) == {A: "too_close", B: "too_close"}


def test_a_limit_that_changed_its_unit_leaves_only_the_spread_grade_open(month, instruments):
    instruments.write_text(
        "isin,valid_from,reference_price,liquidity_class,segment,domestic\n"
        "DE000EXAMP28,2021-03-01,7.90,2,scale,true\nDE000EXAMP28,2021-03-16,8.10,2,scale,true\n"
    )
    code, found = month()
    assert (code, found[B]["expected"]) == (3, ["AA", "AB", "AC", "AD"])
    assert month(month__rating="BB")[1][B]["outcome"] == "disagreement"
    # Half the time 0.21 EUR on a bid of 7 (87.5 % of 0.24 EUR), and half 0.2226 EUR on a bid of 9
    # (82.4 % of 3 %), is 84.97 %: a C, although the two means are 90 % and 91 % of the two limits.
    means = {"month__spread_absolute": "0.2163", "month__spread_percent": "2.7367"}
    found = month(**means, month__rating="AC", month__rating_without_plus="AC")[1]
    assert outcomes(found) == {A: "not_checkable", B: "not_checkable"}


def test_an_instrument_taken_on_during_the_month_is_not_rated(month, instruments):
    instruments.write_text("isin,valid_from,segment\nDE000EXAMP28,2021-03-02,scale\n")
    assert month()[1][B]["expected"] == ["empty"]


def test_in_february_2020_only_version_b_carries_the_plus(month, instruments):
    instruments.write_text("isin,max_spread,min_quote_size,segment\nDE000EXAMP28,3 %,300,scale\n")
    assert month("20200228", month__rating="AB+") == (0, {})
    _, found = month("20200228")
    assert (list(found), found[B]["expected"]) == ([B], ["AB+"])


def test_a_rating_left_undetermined_is_not_checkable(month):
    _, found = month(month__rating="?", month__rating_without_plus="?")
    assert outcomes(found) == {A: "not_checkable", B: "not_checkable"}


def test_from_november_2025_the_spread_grade_needs_the_stressed_time(month):
    code, found = month("20251128")
    assert (code, found[B]["cause"]) == (3, "needs RPTMS100 of the same day")


def test_a_later_plus_disagrees_without_a_reading(month):
    code, found = month(month__rating="AB+")
    assert code == 1
    assert not any("plus_mark_in_use" in caveat["text"] for caveat in found[B]["caveats"])


def test_in_march_2020_no_flag_is_due(write, reconciled):
    assert reconciled(write("RPTDS003", "20200331", month__continuous_rate="10.00")) == (0, {})
    _, found = reconciled(write("RPTDS003", "20200331", **FLAGGED))
    assert "024/20" in found[MINIMUM]["citation"]


def test_a_rating_withheld_in_march_2020_is_no_disagreement(month):
    _, found = month("20200331", month__rating="", month__rating_without_plus="")
    assert outcomes(found) == {A: "not_checkable", B: "not_checkable"}


@pytest.mark.parametrize(
    ("day", "due"), [("20230331", {MINIMUM, INCENTIVES}), ("20230428", {INCENTIVES})]
)
def test_from_april_2023_opening_auctions_decide_only_the_fees(write, reconciled, day, due):
    path = write("RPTDS003", day, month__opening_auction_rate="85.00", month__volatility_rate="")
    assert set(reconciled(path)[1]) == due


def test_a_day_before_the_book_is_not_checkable(write, reconciled):
    code, found = reconciled(write("RPTDS003", "20190329"))
    assert (code, found[MINIMUM]["outcome"]) == (3, "not_checkable")
    assert "no rules for 2019-03-29" in found[MINIMUM]["cause"]


def test_an_etf_is_held_to_the_minimum_and_not_to_the_reimbursement_level(write, reconciled):
    assert reconciled(write("RPTDS013", month__continuous_rate="85.00")) == (0, {})
    assert reconciled(write("RPTDS013", month__continuous_rate="79.00"))[0] == 1


def test_a_market_makers_flag_and_printed_minimum_are_checked(write, reconciled):
    path = write("RPTMM001", month__continuous_rate="49.00", min_market_maker_rate="40.00")
    _, found = reconciled(path)
    assert (found["VIOL"]["expected"], found["CT_MIN_QUOT_RATE_IN_%"]["expected"]) == (
        ["V"],
        ["50"],
    )


@pytest.mark.parametrize(
    ("changes", "outcome"),
    [
        ({}, None),
        ({"min_stressed_rate": "80.00"}, "disagreement"),
        ({"min_stressed_rate": "80.00", "month__stress_violation": "V"}, None),
        ({"min_stressed_rate": ""}, "not_checkable"),
        ({"month__stress_violation": "N"}, "disagreement"),
        ({"licence": "DS", "month__stress_violation": "N"}, "not_checkable"),
        ({"licence": "DS", "month__stress_violation": "V"}, "disagreement"),
    ],
)
def test_the_stress_flag(write, reconciled, changes, outcome):
    _, found = reconciled(write("RPTMS100", **{"licence": "MM", **changes}))
    assert outcomes(found).get("VIOL") == outcome


def test_a_sponsors_n_is_checked_with_the_compliance_report(write, reconciled):
    compliance = write("RPTDS003", month__volatility_rate="")
    assert reconciled(write("RPTMS100", month__stress_violation="N"), compliance) == (0, {})
    assert reconciled(write("RPTMS100"), compliance)[1]["VIOL"]["expected"] == ["N"]


@pytest.mark.parametrize(
    ("changes", "column", "cause"),
    [
        ({"month__auction_rate": "96.65"}, "PARTIC_RATE_ALL_AUCT_IN_PERC_MTD", "66 over"),
        ({"month__quoting_time": "191:00:00"}, "QTD/ETT_IN_PERC", "191:00:00 over"),
        ({"month__member_trades": "1", "month__auction_trades": "2"}, None, "exceeds"),
        ({"month__passive_ratio": "101.00"}, None, "cannot exceed 100 %"),
        ({"month__quoted_days": "24/23"}, None, "more days are quoted"),
        ({"trading_day": "20210401"}, "TRADING_DAY", "up to 2021-03-31"),
        ({"month__rating": "AC"}, A, "B version is AC"),
    ],
)
def test_a_figure_that_contradicts_its_row_is_found(write, reconciled, changes, column, cause):
    _, found = reconciled(write("RPTDS002", **changes))
    (wrong,) = [each for each in found.values() if each["outcome"] == "disagreement"]
    assert cause in wrong["cause"]
    assert column in (None, wrong["column"])


def test_a_figure_that_contradicts_another_report_is_found(write, reconciled, instruments):
    files = write("RPTDS002"), write("RPTDS003", month__auction_rate="95.66")
    code, found = reconciled(*files, "--instruments", instruments)
    assert (code, list(found)) == (1, ["PARTIC_RATE_ALL_AUCT_IN_PERC_MTD"])


def test_reports_of_other_days_lend_nothing(write, reconciled):
    _, found = reconciled(write("RPTDS012"), write("RPTDS013", "20210330"))
    assert found["VIOL"]["cause"] == "needs RPTDS013 of the same day"


def test_a_bad_row_or_file_hides_no_other(cli, example, tmp_path):
    (path := tmp_path / "report.csv").write_text(example.read_text().replace("98.55", "x"))
    done = cli("reconcile", tmp_path / "none.csv", path)
    assert done.code == 2
    assert "none.csv: cannot read" in done.err
    assert "report.csv:4: PARTIC_RATE" in done.err
    assert "DE000EXAMP36 VIOL_INCENTIVES is V, expected empty" in done.out


def test_users_text_stays_text(cli, write):
    path = write("RPTDS003", isin="=A1\x1b[31m", month__continuous_rate="1.50")
    assert "\x1b" not in cli("reconcile", path).out
    assert ",'=A1\\x1b[31M," in cli("reconcile", path, "--format", "csv").out


def test_the_output_never_replaces_a_report(cli, write):
    path = write("RPTDS003")
    assert "would replace an input" in cli("reconcile", path, "--output", path).err


@pytest.mark.parametrize(("theirs", "code"), [("95.1", 0), ("95.104", 0), ("95.11", 1), ("", 3)])
def test_against_compares_to_the_precision_printed(write, reconciled, theirs, code):
    other = write("RPTDS003", folder="theirs", month__continuous_rate=theirs)
    status, found = reconciled(write("RPTDS003"), "--against", other)
    assert (status, list(found)) == (code, ["PARTIC_RATE_CONT_TRAD_IN_PERC_MTD"] if code else [])


def test_against_lists_instruments_that_are_missing_on_either_side(cli, write):
    other = write("RPTDS003", folder="theirs", isin="DE000EXAMP10")
    done = cli("reconcile", write("RPTDS003"), "--against", other, "--format", "json")
    missing = [each["isin"] for each in json.loads(done.out)["findings"]]
    assert (done.code, missing) == (1, ["DE000EXAMP28", "DE000EXAMP10"])


def test_against_names_a_licence_that_differs(write, reconciled):
    other = write("RPTMS100", folder="theirs", licence="MM")
    assert list(reconciled(write("RPTMS100"), "--against", other)[1]) == ["LICENSE_TYPE"]


def test_against_pairs_the_reports_of_two_folders(write, reconciled):
    for code in ("RPTDS002", "RPTDS003"):
        ours, theirs = write(code, folder="ours"), write(code, folder="theirs", month__rating="AC")
    code, found = reconciled(ours.parent, "--against", theirs.parent)
    assert (code, list(found), found[B]["expected"]) == (1, [B], ["AC"])


def test_against_names_a_report_that_only_the_other_folder_has(write, reconciled):
    theirs, ours = write("RPTDS003", folder="theirs"), write("RPTDS003", folder="ours")
    write("RPTDS013", "20210330", folder="ours")
    assert reconciled(theirs.parent, "--against", ours.parent) == (0, {})
    lone = write("RPTDS013", folder="ours")
    code, found = reconciled(theirs.parent, "--against", ours.parent)
    assert (code, found[None]["file"]) == (3, str(lone))
    assert reconciled(theirs, "--against", ours.parent) == (0, {})


def test_against_refuses_another_kind_of_report(cli, write):
    done = cli("reconcile", write("RPTDS003"), "--against", write("RPTDS013"))
    assert (done.code, "cannot be compared" in done.err) == (2, True)


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_a_disagreement_is_announced_when_the_status_hides_it(cli, example, form):
    done = cli("reconcile", example, "--format", form)
    assert done.code == 3
    assert done.err.endswith("1 disagreement found, although the exit status is 3 and not 1\n")


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_agreement_with_rules_that_are_not_verified_so_far_says_so(cli, write, form):
    done = cli("reconcile", write("RPTDS013", "20300329"), "--format", form)
    assert (done.code, "beyond_verified" in done.out + done.err) == (0, True)


@pytest.mark.parametrize(
    ("theirs", "ours", "outcome"),
    [("V", "?", "not_checkable"), ("", "?", "not_checkable"), ("V", "", "disagreement")],
)
def test_against_does_not_take_an_undetermined_flag_for_a_pass(
    write, reconciled, theirs, ours, outcome
):
    theirs = write("RPTDS003", folder="theirs", month__incentive_violation=theirs)
    ours = write("RPTDS003", folder="ours", month__incentive_violation=ours)
    for one, other in ((theirs, ours), (ours, theirs)):
        assert reconciled(one, "--against", other)[1]["VIOL_INCENTIVES"]["outcome"] == outcome


def test_columns_that_lack_the_same_share_a_line(cli, write):
    out = cli("reconcile", write("RPTDS002")).out
    assert f"{A}, {B} of DE000EXAMP28\n" in out


def test_a_month_that_began_in_another_role_is_not_rated(write, reconciled, instruments):
    rows = ("2021-03-01,market_maker", "2021-03-15,sponsor")
    instruments.write_text(
        "valid_from,role,isin,liquidity_class,reference_price,segment\n"
        + "".join(f"{row},DE000EXAMP28,2,25.00,scale\n" for row in rows)
    )
    _, found = reconciled(write("RPTDS002"), "--instruments", instruments)
    assert (found[B]["outcome"], found[B]["expected"]) == ("disagreement", ["empty"])


@pytest.mark.parametrize(
    ("day", "quoted", "outcome"),
    [("20210305", "5/5", "not_checkable"), ("20210331", "23/23", "disagreement")],
)
def test_a_rating_may_be_missing_because_the_mandate_will_end(
    write, reconciled, day, quoted, outcome
):
    unrated = {"month__rating": "", "month__rating_without_plus": "", "month__quoted_days": quoted}
    _, found = reconciled(*(write(code, day, **unrated) for code in ("RPTDS002", "RPTDS003")))
    assert found[B]["outcome"] == outcome


def test_a_rating_needs_the_t7_file_of_each_week(write, reconciled, tmp_path):
    def weekly(day):
        (tmp_path / "t7").mkdir(exist_ok=True)
        (path := tmp_path / f"t7/{day}.csv").write_text(
            f"Date Last Update:;{day:02}.03.2021\n"
            "ISIN;Instrument Type;Market Segment;Price Range Percentage;Minimum Quote Size\n"
            "DE000EXAMP28;CS;055;3;300\n"
        )
        return path

    wrong = {"month__rating": "AA", "month__rating_without_plus": "AA"}
    reports = write("RPTDS002", **wrong), write("RPTDS003")
    _, found = reconciled(*reports, "--instruments", weekly(30))
    assert (found[A]["outcome"], "week of 2021-03-01" in found[A]["cause"]) == (
        "not_checkable",
        True,
    )
    _, found = reconciled(*reports, "--instruments", weekly(30), "--accept", "stale_limits")
    assert found[A]["outcome"] == "disagreement"
    assert "stale_limits" in [caveat["code"] for caveat in found[A]["caveats"]]
    for day in (1, 2, 9, 16, 23):
        weekly(day)
    _, found = reconciled(*reports, "--instruments", tmp_path / "t7")
    assert (found[A]["outcome"], found[A]["expected"]) == ("disagreement", ["AB", "ABe"])
