"""The month page and its terminal twin, as a head of desk with 40 instruments reads them."""

import re
import shlex
import shutil
import subprocess
from datetime import date

import pytest

from fwbrules import frames

LONG_NAME = "Gesellschaft für Maschinenbau und Verfahrenstechnik AG & Co. KGaA NA"
QUOTE = "21.20,349,21.60,349"
MARCH = [str(day) for n in range(1, 30) if (day := date(2021, 3, n)).weekday() < 5]
ISINS = [f"DE000DESK{number:03}" for number in range(1, 41)]
FAILING, SPENT, MAKER = ISINS[4], ISINS[31], ISINS[9]
DRAFT = "examples/draft-circular.yaml"


@pytest.fixture
def desk(write_logs):
    """Two days before the month's end. One instrument has missed all the openings that it may."""
    instruments = ["isin,name,role,liquidity_class,reference_price,segment,domestic"]
    quotes = []
    for number, isin in enumerate(ISINS):
        name = LONG_NAME if isin in (FAILING, SPENT) else f"Example {number} AG"
        role = "market_maker" if isin == MAKER else "sponsor"
        instruments.append(f"{isin},{name},{role},2,21.50,scale,true")
        for day in MARCH:
            start = "09:00" if isin == SPENT and day in MARCH[:2] else "08:00"
            stop = "14:00" if isin == FAILING else f"16:{20 + number}"
            quotes += [f"{day}T{start},{isin},{QUOTE}", f"{day}T16:59:30,{isin},{QUOTE}"]
            quotes += [f"{day}T{stop},{isin},21.20,349,21.95,349"]
    return write_logs(
        "\n".join(quotes),
        MARCH,
        instruments="\n".join(instruments),
        trades="\n".join(f"10:00,{isin},21.20,100,true" for isin in ISINS),
        market="\n".join(f"{day},{isin},20000" for day in MARCH for isin in ISINS),
    )


@pytest.fixture
def page(browser, run, desk, tmp_path):
    assert run(desk, "-o", tmp_path / "month.html").code == 1
    page = browser.new_page()
    page.goto((tmp_path / "month.html").as_uri())
    yield page
    page.close()


@pytest.mark.parametrize("width", [1280, 360])
def test_verdict_fees_and_rating_stay_in_view(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    assert len(LONG_NAME) == 68
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(".verdict").count() == 3 * 39 + 1
    cut_off = """cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth + 1
        || cell.getBoundingClientRect().right > innerWidth).map(cell => cell.textContent)"""
    assert page.locator(".verdicts :is(th, td)").evaluate_all(cut_off) == []


def test_the_page_prints_whole_on_a4(page, tmp_path):
    printed = page.pdf(format="A4", path=tmp_path / "month.pdf")
    assert len(re.findall(rb"/Type\s*/Page\b", printed)) <= 4
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1000})  # 186 mm, within the margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 703
    if shutil.which("pdftotext"):
        text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "month.pdf", "-"])
        assert len(re.findall(rb"DE000DESK\d+ .*(yes|no) +(yes|no) ", text)) == 39


def test_each_rate_has_its_minimum_and_those_at_risk_come_first(page):
    rows = page.locator(".verdicts tbody tr").all_inner_texts()
    first, second, third = (" ".join(row.split()) for row in rows[:3])
    assert first.startswith(f"{FAILING} {LONG_NAME} no no – 62.60 min 90 ")
    assert "misses the minimum in continuous trading; no rating, as the Designated" in first
    assert second.startswith(SPENT)
    assert second.endswith("may miss no further opening auction for the minimum")
    assert third.startswith(ISINS[0])
    assert "min 50" in next(row for row in rows if MAKER in row)


def test_the_terminal_ranks_alike_and_its_command_runs(cli, run, desk):
    out = run(desk).out
    assert re.findall(r"^DE\w+", out, re.M)[:2] == [FAILING, SPENT]
    assert " 62.60/90 " in out and "the minimum in continuous trading (62.60 %, needs 90)" in out
    command, _ = re.findall(r"fwbrules (measure .*)", out)
    assert cli(*shlex.split(command)).out.startswith(f"{FAILING} on 2021-03-01: no valid quote")


@pytest.mark.parametrize("wide", ["21.90", "21.8360000000001", "21.836" + "0" * 18 + "1"])
def test_lost_time_is_divided_by_cause(write_logs, wide):
    quotes = f"""
        09:30,A,{QUOTE}
        10:00,A,21.20,349,{wide},349
        10:10,A,21.20,300,{wide},349
        10:20,A,21.20,349,21.60,348
        10:25,A,21.20,349,21.60,900
        10:26,A,,,,
        10:36,A,{QUOTE}
    """
    (month,) = frames.measure(**write_logs(quotes), lost_time=True).months
    minutes = {cause: ns / 60e9 for cause, ns in month.totals.lost.items() if ns}
    assert minutes == {"no_quote": 40, "spread": 20, "ask_size": 5, "comparable_size": 1}


def test_the_causes_add_up_to_what_each_day_lacks(month):
    for day in frames.measure(**month, lost_time=True).days:
        assert sum(day.totals.lost.values()) == day.totals.trading_ns - day.totals.quoting_ns


@pytest.mark.parametrize("form", ["text", "html"])
def test_a_waiver_and_a_draft_are_named(run, write_logs, form):
    logs = write_logs("08:00,A,21.20,1,21.60,1", ["2020-03-16"])
    out = run(logs, "--format", form).out
    assert "waived" in out and "Waiver: The month counts as met whatever the rates [" in out
    assert "What-if" not in out
    out = run(logs, "--format", form, "--with", DRAFT).out
    assert out.index("under the draft “Circular 900/26") < out.index("rating")
    assert "It does not apply on these days" in out


def test_a_comparison_shows_what_turns_on_a_phone_and_on_a4(browser, run, desk, tmp_path):
    draft = tmp_path / "draft.yaml"
    rule = "min_continuous_rate: {title: Participation, cite: no. 1, value: 95 %}"
    draft.write_text(f"source: {{title: Circular}}\neffective: 2021-04-01\nrules:\n  {rule}\n")
    assert run(desk, "--with", draft, "--compare", "-o", tmp_path / "impact.html").code == 1
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.goto((tmp_path / "impact.html").as_uri())
    isin, met, _, rating = page.locator("tbody tr:first-child td").all()[:4]
    assert (isin.inner_text(), met.inner_text()) == (f"{ISINS[0]}\nExample 0 AG", "yes\n→ no")
    assert rating.evaluate("cell => cell.getBoundingClientRect().right") <= 390
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="A4"))) <= 3
    assert "2021-03" in page.title() and "/90\n→ " in page.inner_text("tbody tr:first-child")
    assert re.search(r"“Xetra Designated .*”, fingerprint \w+ → \w+", page.inner_text("body"))
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.locator("table").first.evaluate("table => table.scrollWidth <= table.clientWidth")
