"""What drafts do to a month, for a reader and as rows."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from fwbrules.plurals import counted, some
from fwbrules.prose.document import Block, Grid, Heading, Inline, Items, Styled
from fwbrules.xetra.measurement import tabular
from fwbrules.xetra.measurement.months import Month
from fwbrules.xetra.measurement.presenting import wording
from fwbrules.xetra.measurement.what_if import Pair, WhatIf

_SAME = ("month", "isin", "role", "name")
_VERDICTS = {"requirements_met": "the minimum", "fee_reimbursed": "the fee reimbursement"}


def blocks(what_if: WhatIf, gap: Inline) -> Iterator[Block]:
    """`gap` divides a figure before from that after."""
    yield Heading(1, "The same logs, before → after the draft")
    yield from (Styled(line, "warning") for line in caveats(what_if))
    for _, group in groupby(what_if.pairs, lambda pair: pair.new.month):
        pairs = list(group)
        months = [pair.new for pair in pairs]
        yield from (Heading(3, wording.heading(months, "rates in %")), _totals(pairs))
        yield from wording.of_the_firm(months, what_if.old, what_if.new)
        yield from (Items(lines), "") if (lines := [*_causes(pairs)]) else [""]
        header = ["isin", "met", "fees", "rating", *wording.RATES, "AQTB", "ATWSBS"]
        yield Grid(header, [_row(pair, gap) for pair in pairs], len(header) - 1)


def caveats(what_if: WhatIf) -> Iterator[str]:
    yield from wording.suppositions(what_if.new.book, what_if.new.days)
    for draft in what_if.early:
        yield (
            f"{draft.place.file} starts {draft.effective}, after these logs, "
            "so it is applied as if in force on each of their days."
        )
        for change in what_if.carried(draft):
            titles = "”, “".join(t.title for name, t in draft.rules.items() if name in change.rules)
            since = f"{change.source.title}, from {change.effective}"
            yield f"The difference includes the amendment of “{titles}” by {since}."


def _totals(pairs: list[Pair]) -> str:
    parts = []
    for name, words in _VERDICTS.items():
        now = [getattr(pair.new, name).value for pair in pairs if name in pair.turned]
        for value, verb in ((False, "losing"), (True, "gaining"), (None, "left open on")):
            parts += [f"{now.count(value)} {verb} {words}"] * (value in now)
    rated = sum("rating" in pair.turned for pair in pairs)
    parts += [f"{rated} with another rating"] * bool(rated)
    turning = sum(bool(pair.turned) for pair in pairs)
    totals = f"The outcome turns for {turning} of {counted(len(pairs), 'instrument')}"
    return f"{totals}{': ' * bool(parts)}{', '.join(parts)}."


def _cells(month: Month) -> list[str]:
    return [*wording.verdicts(month), *wording.rates(month), *wording.rated(month)]


def _row(pair: Pair, gap: Inline) -> list[Inline]:
    cells = (
        new if old == new else (old or "none", gap, Styled(f"→ {new or 'none'}", "strong"))
        for old, new in zip(_cells(pair.old), _cells(pair.new), strict=True)
    )
    return [wording.label(pair.new), *cells]


def _causes(pairs: list[Pair]) -> Iterator[str]:
    """An instrument stands under each of its rules."""
    concerned = defaultdict(list)
    for old, new, turned, rules in pairs:
        verb = "only moves" if _cells(old) != _cells(new) else "only changes the misses of"
        for rule in rules:
            concerned[_cause(old, new, rule), "turns" if turned else verb].append(
                wording.label(new)
            )
    for (cause, verb), isins in concerned.items():
        yield f"{cause} {verb} {', '.join(isins) if verb == 'turns' else some(isins)}"


def _cause(old: Month, new: Month, rule: str) -> str:
    if rule not in new.rules:
        return f"the repeal of “{old.rules[rule].title if rule in old.rules else rule}”"
    before, after, text = old.ask(rule), new.ask(rule), new.rules[rule]
    values = f": {before.text} → {after.text}" * (before.text != after.text)
    return f"“{text.title}”{values} [{text.citation}]"


def rows(what_if: WhatIf) -> tabular.Rows:
    """Each column of a month twice, as NAME_old and NAME_new."""
    old, new = (tabular.month_columns(m.market_maker_firm) for m in (what_if.old, what_if.new))
    same = {each.name: each.read for each in new if each.name in _SAME}
    twice = [(a, b) for a, b in zip(old, new, strict=True) if a.name not in same]
    kinds = dict.fromkeys(same, str) | {"turned": tuple, "responsible": tuple}
    cells = (
        [
            *(read(pair.new) for read in same.values()),
            *(pair.turned, pair.rules),
            *(cell for a, b in twice for cell in (a.read(pair.old), b.read(pair.new))),
        ]
        for pair in what_if.pairs
    )
    figures = {f"{each.name}_{side}": each.kind for each, _ in twice for side in ("old", "new")}
    return tabular.Rows(kinds | figures, cells)
