"""A Designated Sponsor's quarterly ratings, for the terminal and as a page."""

from collections.abc import Iterator, Sequence
from itertools import chain

from fwbrules.measuring.presenting import findings, grounds
from fwbrules.measuring.presenting.markup import cell, instrument, table, tag
from fwbrules.measuring.presenting.wording import rate, share
from fwbrules.prose.document import Block, Grid, Group, Heading, Styled
from fwbrules.prose.sentences import capitalised
from fwbrules.xetra.measurement import Measurement
from fwbrules.xetra.ratings import Quarter, RatedMonth

_MET = {True: "met", False: "not met", None: "undetermined"}


def grid(quarters: Sequence[Quarter]) -> Grid:
    rows = [
        [
            each.quarter,
            "?" if each.rating.reason else each.rating.value or "none",
            str(len(each.equities)),
            rate(each.compliant_share),
            rate(each.mean_aqtb),
            share(each.mean_atwsbs),
        ]
        for each in quarters
    ]
    return Grid(["quarter", "rating", "equities", "compliant %", "AQTB", "ATWSBS"], rows, right=4)


def notes(quarters: Sequence[Quarter]) -> Iterator[str]:
    """Why a rating is lacking, and each caveat once."""
    caveats = dict.fromkeys(caveat for each in quarters for caveat in each.caveats)
    return chain(_reasons(quarters), (f"Caveat, {caveat}" for caveat in caveats))


def _reasons(quarters: Sequence[Quarter]) -> Iterator[str]:
    if not quarters:
        yield "only a Designated Sponsor has a quarterly rating"
    for each in quarters:
        yield from (f"undetermined: {each.quarter} {text}" for text in each.undetermined)
        if each.rating.reason or each.rating.value:
            continue
        if not each.equities:
            reason = "no equity is rated in all three of its months"
        elif each.compliant_share is None:
            reason = "it would have none even if each undetermined month were met"
        else:
            reason = findings.reason_for_none(each.rating, each.rules) or "the rules give none"
        yield f"{each.quarter} has no rating, as {reason}"


def page(measurement: Measurement) -> Iterator[Block]:
    quarters = measurement.quarters
    supposed = list(grounds.suppositions(measurement.book, measurement.days))
    names = " to ".join(dict.fromkeys(each.quarter for each in quarters[:1] + quarters[-1:]))
    title = f"Quarterly rating, {names}" if names else "Quarterly rating"
    yield Heading(1, f"What-if: {title}" if supposed else title)
    yield from (Styled(line, "warning") for line in supposed)
    if quarters:
        yield Group("div", {"class": "wide"}, [grid(quarters)])
    for reason in grounds.in_words(_reasons(quarters), measurement.book):
        yield Styled(capitalised(reason), "warning")
    if quarters:
        yield (
            "The rating rests on the equities that are rated in all three months: on the share of "
            "them that met the requirements in each, and on the means of their average quoting "
            "time (AQTB) and their average spread against its limit (ATWSBS), both in per cent."
        )
    for quarter in quarters:
        yield from (Heading(2, f"The months of {quarter.quarter}"), _months(quarter))
    of_months = {caveat for month in measurement.months for caveat in month.caveats}
    own = (
        grounds.caveat_in_words(caveat, measurement.months[-1])
        for each in quarters
        for caveat in each.caveats
        if caveat not in of_months
    )
    yield from grounds.closing(measurement, first=own)


def _months(quarter: Quarter) -> Block:
    """Each instrument's three months. Those that count towards the quarter come first."""
    names = sorted({month.month for month in quarter.months})
    counting = {months[0].isin for months in quarter.equities}
    by_isin: dict[str, dict[str, RatedMonth]] = {}
    for month in sorted(quarter.months, key=lambda month: month.isin not in counting):
        by_isin.setdefault(month.isin, {})[month.month] = month
    top = [tag("th", ""), *(tag("th", name, "group", colspan="4") for name in names)]
    parts = [tag("th", text) for text in ("minimum", "rating", "AQTB", "ATWSBS")]
    head = [tag("th", "instrument"), *parts * len(names), tag("th", "in the rating")]
    rows = []
    for isin, months in by_isin.items():
        row = [instrument(months[max(months)].listing)]
        for name in names:
            row += _month(months.get(name))
        rows.append([*row, cell("yes" if isin in counting else "no")])
    return table("quarter", [top, head], rows)


def _month(month: RatedMonth | None) -> list[str]:
    if month is None:
        return [tag("td", "not measured", "absent", colspan="4")]
    met, rating = month.requirements_met.passed, month.rating
    reason = rating.reason or findings.reason_for_none(rating, month.rules) or ""
    return [
        cell(_MET[met], kind="failed" if met is False else ""),
        cell("?" if rating.reason else rating.value or "–", kind="verdict", title=reason),
        cell(rate(month.aqtb.figure)),
        cell(share(month.atwsbs.figure)),
    ]
