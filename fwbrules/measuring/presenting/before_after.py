"""What drafts do to a month, for a reader and as rows."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from fwbrules.measuring.columns import ResultColumns, Tabulated
from fwbrules.measuring.periods import Month
from fwbrules.measuring.presenting import grounds, wording
from fwbrules.measuring.presenting.money import money_answers, total
from fwbrules.measuring.what_if import Pair, WhatIf
from fwbrules.plurals import counted, some
from fwbrules.prose.document import Block, Grid, Group, Heading, Inline, Items, Styled

_SAME = ("month", "isin", "role", "name", "obligation")


def blocks(what_if: WhatIf[Any], gap: Inline) -> Iterator[Block]:
    """`gap` divides a figure before from that after."""
    period = wording.span(what_if.old.months)
    yield Heading(1, f"The same logs of {period}, before → after the draft")
    yield from (Styled(line, "warning") for line in caveats(what_if))
    sections = defaultdict(list)
    for pair in what_if.pairs:
        sections[pair.new.month, pair.new.obligation.id].append(pair)
    for pairs in sections.values():
        months = [pair.new for pair in pairs]
        yield from (
            Heading(3, wording.heading(months, "figure/minimum, rates in %")),
            _totals(pairs),
        )
        yield from grounds.of_the_firm(months, what_if.old, what_if.new)
        if lines := [*_causes(pairs)]:
            yield Items(lines)
        shown = wording.shown(months[0])
        rows = [_row(pair, list(shown), gap) for pair in pairs]
        grid = Grid(["instrument", *shown.values()], rows, len(shown))
        yield from ("", Group("div", {"class": "wide comparison"}, [grid]))


def legend(what_if: WhatIf[Any]) -> Iterator[Block]:
    """What each column's short heading stands for, and how its cells are read."""
    titles = {
        heading: wording.title(pair.new, name)
        for pair in what_if.pairs
        for name, heading in wording.shown(pair.new).items()
        if name != wording.MET
    }
    if titles:
        yield Heading(2, "The columns")
        yield "A second line in a cell is the figure after the draft. A minimum follows the slash."
        items: list[Inline] = [(Styled(short, "strong"), f": {t}") for short, t in titles.items()]
        yield Group("div", {"class": "notes"}, [Items(items)])


def caveats(what_if: WhatIf[Any]) -> Iterator[str]:
    yield from grounds.suppositions(what_if.new.book, what_if.new.days)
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
            isins[month.obligation.title].append(wording.label(month))
        for title, those in isins.items():
            who = some(list(dict.fromkeys(those)))
            yield f"“{title}” applies to {who} only {side} the draft, so it is not compared."


def _totals(pairs: Sequence[Pair]) -> str:
    """An answer that is undetermined on either side neither turns nor stays."""
    first, parts = pairs[0].new, list[str]()
    tests = wording.counted_answers([first])
    for name, heading in wording.shown(first).items():
        turned = [pair.new for pair in pairs if _surely_turns(pair, name)]
        if name in tests:
            is_minimum = name == wording.MET or wording.level(first, name) == "minimum"
            what = "the minimum" if is_minimum else tests[name]
            gaining, losing, _ = wording.counts(turned, name)
            parts += (
                f"{n} {verb} {what}" for n, verb in ((losing, "losing"), (gaining, "gaining")) if n
            )
        elif turned:
            parts.append(f"{len(turned)} with another {heading}")
    turning = [pair for pair in pairs if any(_surely_turns(pair, name) for name in pair.turned)]
    unsure = sum(is_undetermined(pair) for pair in pairs if pair not in turning)
    totals = (
        f"Of {counted(len(pairs), 'instrument')}, the outcome turns for {len(turning)}, stays for "
        f"{len(pairs) - len(turning) - unsure} and is undetermined for {unsure}"
    )
    sentences = [f"{totals}."]
    if parts:
        sentences.append(f"Of those that turn: {', '.join(parts)}.")
    old, new = [pair.old for pair in pairs], [pair.new for pair in pairs]
    for rule, what in (money_answers(old) | money_answers(new)).items():
        amounts = dict.fromkeys(str(total(side, rule)) for side in (old, new))
        sentences.append(f"{what}, in all: {' → '.join(amounts)}.")
    return " ".join(sentences)


def _surely_turns(pair: Pair, name: str) -> bool:
    answers = (wording.answer_of(month, name) for month in (pair.old, pair.new))
    return name in pair.turned and not any(a is not None and a.reason for a in answers)


def is_undetermined(pair: Pair) -> bool:
    """Whether an answer is so on either side."""
    months = pair.old, pair.new
    answers = (a for month in months for a in (month.requirements_met, *month.answers.values()))
    return any(answer.reason for answer in answers)


def _row(pair: Pair, names: Sequence[str], gap: Inline) -> list[Inline]:
    name = wording.short_name(pair.new)
    row: list[Inline] = [(pair.new.isin, gap, Styled(name, "quiet")) if name else pair.new.isin]
    old_cells, new_cells = (_with_minimums(month) for month in (pair.old, pair.new))
    for each in names:
        old, new = old_cells.get(each, ""), new_cells.get(each, "")
        if old == new:
            row.append(new)
        else:
            row.append((old or "none", gap, Styled(f"→ {new or 'none'}", "strong")))
    return row


def _with_minimums(month: Month) -> dict[str, str]:
    margins = wording.first_margins(month)
    cells = {name: wording.cell(month, name) for name in wording.shown(month)}
    return {
        name: f"{text}/{wording.limit(margins[name])}" if text and name in margins else text
        for name, text in cells.items()
    }


def _cells(month: Month) -> list[str]:
    return [wording.cell(month, name) for name in wording.shown(month)]


def _causes(pairs: Sequence[Pair]) -> Iterator[str]:
    """An instrument stands under each of its rules."""
    concerned = defaultdict(list)
    for pair in pairs:
        if any(_surely_turns(pair, name) for name in pair.turned):
            verb = "turns"
        elif pair.turned:
            verb = "may turn"
        elif _cells(pair.old) != _cells(pair.new):
            verb = "only moves"
        else:
            verb = "only changes the misses of"
        for rule in pair.rules:
            concerned[_cause(pair.old, pair.new, rule), verb].append(wording.label(pair.new))
    for (cause, verb), labels in concerned.items():
        yield f"{cause} {verb} {', '.join(labels) if verb == 'turns' else some(labels)}"


def _cause(old: Month, new: Month, rule: str) -> str:
    if rule in new.rules.obligations:
        obligation = new.rules.obligations[rule]
        return f"“{obligation.title}” [{obligation.citation}]"
    if rule not in new.rules:
        what, absence = wording.title(old, rule), new.rules.absent.get(rule)
        if absence and absence.kind != "repealed":
            return f"“{what}”, which is {absence.label},"
        return f"the repeal of “{what}”"
    before, after, text = old.ask(rule), new.ask(rule), new.rules[rule]
    is_known = not (before.reason or after.reason)
    values = f": {before.text} → {after.text}" if is_known and before.text != after.text else ""
    return f"“{text.title}”{values} [{text.citation}]"


def rows(what_if: WhatIf[Any], old: ResultColumns, new: ResultColumns) -> Tabulated:
    """Each column that both sides' months have, twice: as NAME_old and NAME_new."""
    same = [name for name in new if name in _SAME]
    twice = [name for name in new if name in old and name not in _SAME]
    kinds: dict[str, type] = dict.fromkeys(same, str) | {"turned": tuple, "responsible": tuple}
    kinds |= {f"{name}_{side}": new[name].kind for name in twice for side in ("old", "new")}

    def turned(pair: Pair) -> tuple[str, ...]:
        columns = what_if.new.answer_columns
        return tuple(columns.get(name, name) for name in pair.turned if _surely_turns(pair, name))

    cells = (
        [
            *(new[name].read(pair.new) for name in same),
            *(turned(pair), pair.rules),
            *(c for name in twice for c in (old[name].read(pair.old), new[name].read(pair.new))),
        ]
        for pair in what_if.pairs
    )
    return Tabulated(kinds, cells)
