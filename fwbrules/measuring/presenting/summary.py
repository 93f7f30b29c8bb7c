"""Several months on one page: the counts and their trend, and the totals in money."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from fwbrules.measuring.periods import Month
from fwbrules.measuring.presenting import wording
from fwbrules.measuring.presenting.markup import cell, instrument, table, tag
from fwbrules.measuring.presenting.money import money_answers, total
from fwbrules.measuring.presenting.wording import Counts
from fwbrules.measuring.totals import mean
from fwbrules.plurals import counted
from fwbrules.prose.document import Block, Group, Heading, Paragraph, html

_MOST_NAMED = 5
_KEY = (
    "Each count is of instruments. The trend compares the share that has a yes with that of the "
    "month before, and is left out where an undetermined answer could reverse it. Presence is the "
    "share of the time with a valid quote. The months follow one by one, and the notes at the end "
    "say what the figures rest on."
)


def summary(sections: Sequence[Sequence[Month]], *, for_issuer: bool) -> Block:
    """Each of `sections` holds one obligation's instruments in one month."""
    by_obligation = defaultdict(list)
    for months in sections:
        by_obligation[months[0].obligation.id].append(months)
    blocks: list[Block] = [Heading(2, "Summary")]
    for own in by_obligation.values():
        blocks += (Heading(3, own[-1][0].obligation.title), _months(own, for_issuer))
    blocks += _most_missed([month for months in sections for month in months])
    return Group("section", {"class": "summary"}, [*blocks, Paragraph(_KEY, ["small"])])


def _months(sections: Sequence[Sequence[Month]], for_issuer: bool) -> Block:
    """A row for each month of one obligation, and one for them all."""
    everything = [month for months in sections for month in months]
    tests = {name: text for months in sections for name, text in _titles(months).items()}
    amounts = money_answers(everything)
    if for_issuer:
        private = {rule for month in everything for rule in month.private}
        named = {rule for month in everything for rule in month.obligation.for_issuer}
        tests = {name: text for name, text in tests.items() if name not in private}
        amounts = {name: text for name, text in amounts.items() if name in named}
    top = [tag("th", "", colspan="2")]
    head = [tag("th", "month"), tag("th", "instruments")]
    for heading in tests.values():
        top.append(tag("th", heading, "group", colspan="5"))
        head += (tag("th", text) for text in ("", "yes", "no", "undetermined", "trend"))
    head += (tag("th", text) for text in ("mean presence", *amounts.values()))

    def row(label: str, months: Sequence[Month], before: Sequence[Month]) -> Iterator[str]:
        yield tag("th", label, scope="row")
        yield cell(str(len({month.isin for month in months})))
        for name in tests:
            counts = wording.counts(months, name)
            yield from _counts(counts)
            yield _trend(wording.counts(before, name), counts)
        yield cell(_presence(months))
        for rule in amounts:
            found = total(months, rule)
            yield cell(found.amount, found.lacking)

    rows = [
        list(row(_label(months), months, before))
        for before, months in zip([(), *sections], sections, strict=False)
    ]
    return table("trend", [top, head], [*rows, list(row("all months", everything, ()))])


def _titles(months: Sequence[Month]) -> dict[str, str]:
    """A summary is read by those who know no abbreviation, so each answer has its whole title."""
    first, found = months[0], wording.counted_answers(months)
    for name in found.keys() & first.answers.keys():
        if first.rules.version.verdict(name) != "breach":
            found[name] = wording.title(first, name)
    return found


def _label(months: Sequence[Month]) -> str:
    is_unfinished = any(month.remaining_days or month.rest for month in months)
    return f"{months[0].month} so far" if is_unfinished else months[0].month


def _presence(months: Sequence[Month]) -> str:
    if any(month.totals.quoting_ns is None for month in months):
        return "?"
    figure = mean([month.continuous_rate for month in months])
    return "–" if figure is None else f"{wording.rate(figure)} %"


def _counts(counts: Counts) -> Iterator[str]:
    parts = (
        html.element("span", "", {"class": kind, "style": f"flex: {count}"})
        for kind, count in zip(("clear", "far", "blank"), counts, strict=True)
        if count
    )
    yield html.element("td", html.element("div", "".join(parts)), {"class": "shares"})
    yield cell(str(counts.yes))
    yield cell(str(counts.no), kind="failed" if counts.no else "")
    yield cell(str(counts.undetermined), kind="open" if counts.undetermined else "")


def _trend(before: Counts, now: Counts) -> str:
    if not (sum(before) and sum(now)):
        return cell("")
    (least_before, most_before), (least, most) = _share_of_yes(before), _share_of_yes(now)
    if least > most_before:
        return cell("▲ better", kind="kept")
    if most < least_before:
        return cell("▼ worse", kind="failed")
    return cell("" if before.undetermined or now.undetermined else "the same")


def _share_of_yes(counts: Counts) -> tuple[Fraction, Fraction]:
    """The least and the most that it may be."""
    whole = sum(counts)
    return Fraction(counts.yes, whole), Fraction(counts.yes + counts.undetermined, whole)


def _most_missed(months: Sequence[Month]) -> Iterator[Block]:
    missed = defaultdict(list)
    for month in months:
        if month.requirements_met.passed is False:
            missed[month.isin, month.obligation.id].append(month)
    ranked = Counter({key: len(own) for key, own in missed.items()}).most_common(_MOST_NAMED)
    if not ranked or len({month.isin for month in months}) == 1:
        return
    rows = (
        [
            instrument(missed[key][-1].listing),
            cell(missed[key][-1].obligation.title, kind="finding"),
            cell(", ".join(month.month for month in missed[key]), kind="finding"),
        ]
        for key, _ in ranked
    )
    head = [tag("th", "instrument"), *(tag("th", t, "finding") for t in ("under", "missed in"))]
    yield from (Heading(3, "Missed most often"), table("missed-most", [head], rows))
    if further := len(missed) - len(ranked):
        yield Paragraph(f"{counted(further, 'other')} missed no more often than these.", ["small"])
