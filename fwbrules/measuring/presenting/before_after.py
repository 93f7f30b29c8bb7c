"""What drafts do to a month, for a reader and as rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from fwbrules.measuring.columns import ResultColumns, Tabulated
from fwbrules.measuring.needs import tests_of
from fwbrules.measuring.periods import Month
from fwbrules.measuring.presenting import wording
from fwbrules.measuring.what_if import Pair, WhatIf
from fwbrules.plurals import counted, some
from fwbrules.prose.document import Block, Grid, Heading, Inline, Items, Styled

_SAME = ("month", "isin", "role", "name", "obligation")


def blocks(what_if: WhatIf[Any], gap: Inline) -> Iterator[Block]:
    """`gap` divides a figure before from that after."""
    yield Heading(1, "The same logs, before → after the draft")
    yield from (Styled(line, "warning") for line in caveats(what_if))
    sections = defaultdict(list)
    for pair in what_if.pairs:
        sections[pair.new.month, pair.new.obligation.id].append(pair)
    for pairs in sections.values():
        months = [pair.new for pair in pairs]
        yield from (Heading(3, wording.heading(months, "rates in %")), _totals(pairs))
        yield from wording.of_the_firm(months, what_if.old, what_if.new)
        if lines := [*_causes(pairs)]:
            yield Items(lines)
        shown = wording.shown(months[0])
        rows = [_row(pair, list(shown), gap) for pair in pairs]
        yield from ("", Grid(["isin", *shown.values()], rows, len(shown)))


def caveats(what_if: WhatIf[Any]) -> Iterator[str]:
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
    for months, side in zip(what_if.unpaired, ("without", "with"), strict=True):
        isins = defaultdict(list)
        for month in months:
            isins[month.obligation.title].append(month.isin)
        for title, those in isins.items():
            who = some(list(dict.fromkeys(those)))
            yield f"“{title}” applies to {who} only {side} the draft, so it is not compared."


def _totals(pairs: Sequence[Pair]) -> str:
    first, parts = pairs[0].new, list[str]()
    for name, heading in wording.shown(first).items():
        turned = [pair.new for pair in pairs if name in pair.turned]
        if name == wording.MET or name in tests_of(first):
            is_minimum = name == wording.MET or wording.level(first, name) == "minimum"
            what = "the minimum" if is_minimum else heading
            now = Counter(map(_complies, (wording.answer_of(month, name) for month in turned)))
            verbs = {False: "losing", True: "gaining", None: "left open on"}
            parts += (f"{now[value]} {verb} {what}" for value, verb in verbs.items() if now[value])
        elif turned:
            parts.append(f"{len(turned)} with another {heading}")
    turning = sum(bool(pair.turned) for pair in pairs)
    totals = f"The outcome turns for {turning} of {counted(len(pairs), 'instrument')}"
    totals += f": {', '.join(parts)}." if parts else "."
    if unsure := sum(is_undetermined(pair) for pair in pairs):
        totals += f" For {unsure} an answer is undetermined, so it is not known whether it turns."
    return totals


def _complies(answer: Any) -> bool | None:
    return answer.value if answer.passed is None else answer.passed  # type: ignore[no-any-return]


def is_undetermined(pair: Pair) -> bool:
    """Whether an answer is so on either side."""
    months = pair.old, pair.new
    answers = (a for month in months for a in (month.requirements_met, *month.answers.values()))
    return any(answer.reason for answer in answers)


def _row(pair: Pair, names: Sequence[str], gap: Inline) -> list[Inline]:
    row: list[Inline] = [pair.new.isin]
    for name in names:
        is_shared = name in wording.shown(pair.old)
        old, new = wording.cell(pair.old, name) if is_shared else "", wording.cell(pair.new, name)
        row.append(
            new if old == new else (old or "none", gap, Styled(f"→ {new or 'none'}", "strong"))
        )
    return row


def _cells(month: Month) -> list[str]:
    return [wording.cell(month, name) for name in wording.shown(month)]


def _causes(pairs: Sequence[Pair]) -> Iterator[str]:
    """An instrument stands under each of its rules."""
    concerned = defaultdict(list)
    for old, new, turned, rules in pairs:
        verb = "only moves" if _cells(old) != _cells(new) else "only changes the misses of"
        for rule in rules:
            concerned[_cause(old, new, rule), "turns" if turned else verb].append(new.isin)
    for (cause, verb), isins in concerned.items():
        yield f"{cause} {verb} {', '.join(isins) if verb == 'turns' else some(isins)}"


def _cause(old: Month, new: Month, rule: str) -> str:
    if rule in new.rules.obligations:
        obligation = new.rules.obligations[rule]
        return f"“{obligation.title}” [{obligation.citation}]"
    if rule not in new.rules:
        return f"the repeal of “{old.rules[rule].title if rule in old.rules else rule}”"
    before, after, text = old.ask(rule), new.ask(rule), new.rules[rule]
    values = f": {before.text} → {after.text}" if before.text != after.text else ""
    return f"“{text.title}”{values} [{text.citation}]"


def rows(what_if: WhatIf[Any], old: ResultColumns, new: ResultColumns) -> Tabulated:
    """Each column that both sides' months have, twice: as NAME_old and NAME_new."""
    same = [name for name in new if name in _SAME]
    twice = [name for name in new if name in old and name not in _SAME]
    kinds: dict[str, type] = dict.fromkeys(same, str) | {"turned": tuple, "responsible": tuple}
    kinds |= {f"{name}_{side}": new[name].kind for name in twice for side in ("old", "new")}
    cells = (
        [
            *(new[name].read(pair.new) for name in same),
            *(pair.turned, pair.rules),
            *(c for name in twice for c in (old[name].read(pair.old), new[name].read(pair.new))),
        ]
        for pair in what_if.pairs
    )
    return Tabulated(kinds, cells)
