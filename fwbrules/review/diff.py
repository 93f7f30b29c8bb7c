"""Comparing two versions of a book, rule by rule."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

from fwbrules.analysis.names import Wording
from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import expect
from fwbrules.model.bodies import AllOf, parts
from fwbrules.model.change import Change
from fwbrules.model.formula import Formula
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.prose.document import Block, markdown, terminal
from fwbrules.review.changes import Changes, Remark, Revision, RuleChange
from fwbrules.review.details import Detail, only_became_known
from fwbrules.review.differences import compare
from fwbrules.review.memo import Memo
from fwbrules.review.wording import in_words, statement
from fwbrules.values.literals import for_json

# The result of a comparison, in each of its forms.


@dataclass(frozen=True, repr=False)
class Diff(Changes):
    """What changed from `old` to `new`. It is true if anything did, and prints as a memo."""

    def about(self, rule: str) -> "Diff":
        """Only what concerns `rule` and the rules that it rests on."""
        expect("rule", rule, str, "the id of a rule")
        sides = [side for side in (self.old, self.new) if rule in side.book.rule_names]
        names = {rule}.union(*(side.dependencies(rule) for side in sides or [self.new]))
        names.update(*(s.version.signature(rule).rules for side in sides for s in side.sides(rule)))
        return self.only(names)

    def for_role(self, role: str) -> "Diff":
        """Only the rules that bind `role` in any version, and those that they rest on."""
        expect("role", role, str, "the name of a role")
        old, new = Roles(self.old.book), Roles(self.new.book)
        gone = old.book.rule_names - new.book.rule_names
        names = new.concerning(role) | (old.concerning(role) if role in old.titles else gone)
        return replace(self.only(names), role=new.titles[role])

    def only(self, names: Collection[str]) -> "Diff":
        """Only what became of these rules."""
        changes = tuple(change for change in self.changes if change.rule in names)
        remarks = tuple(remark for remark in self.remarks if remark.rule in names)
        return replace(self, changes=changes, remarks=remarks, asked=frozenset(names))

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            "from": side_dict(self.old, self.caveats_of(self.old)),
            "to": side_dict(self.new, self.caveats_of(self.new)),
            **({"role": self.role} if self.role else {}),
            "changes": [change.to_dict() for change in self.changes],
            "remarks": [remark._asdict() for remark in self.remarks],
        }

    def to_markdown(
        self, level: int = 1, title: bool = True, link: Callable[[str], str | None] | None = None
    ) -> str:
        """A memo whose title is a heading of `level`. `link` gives the address of a rule."""
        expect("level", level, int, "a whole number")
        expect("link", link, Callable | None, "a function")
        memo = Memo(self, link)
        return markdown.render(memo.blocks() if title else memo.body(), level) + "\n"

    def memo(self, **options: bool) -> Iterator[Block]:
        """`options` are `formulas`, `became_known` and `folds`."""
        return Memo(self, None, **options).blocks()

    def lines(self) -> Iterator[terminal.Line]:
        """The memo, each piece of a line with its style."""
        return terminal.lines(self.memo())

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RuleChange]:
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)

    def __repr__(self) -> str:
        return f"<Diff of {self.new.book.name}, {self.old.on} to {self.new.on}: {len(self)} rules>"


def side_dict(rules: Rules, caveats: Iterable[Caveat]) -> dict[str, Any]:
    return {
        "book": rules.book.name,
        "on": rules.on.isoformat(),
        "fingerprint": rules.fingerprint,
        "events": for_json(rules.events),
        "known_on": for_json(rules.known_on),
        "drafts": list(rules.book.drafts),
        "caveats": [caveat._asdict() for caveat in caveats],
    }


_ENDS = {
    "repealed": "repealed",
    "not_yet": "not_yet_in_force",
    "no_text": "no_known_text",
    "missing": "removed",
}


def diff(old: Rules, new: Rules) -> Diff:
    """What changed in meaning between any two `Rules`: two days, a draft, or two copies of a book.

    >>> import fwbrules
    >>> book = fwbrules.load("xetra")
    >>> found = fwbrules.diff(book.on("2020-02-03"), book.on("2020-02-04"))
    >>> volume = next(change for change in found.changes if change.rule == "min_quote_volume")
    >>> print(volume.details[0])
    product equity, liquidity class 2: 15000 EUR → 7500 EUR, looser
    """
    expect("old", old, Rules, "the rules of a day, as in book.on(day)")
    expect("new", new, Rules, "the rules of a day, as in book.on(day)")
    between, datings = _between(old, new), _datings(old, new)
    changes, remarks = [], [*_rebound(old, new)]
    for name in _names(old, new):
        path = [_state(old, name)]
        for state in (_state(rules, name) for rules in (*between, new)):
            path += [*_corrected(state, path[-1]), state]
        pairs = ((_state(a, name), _state(b, name)) for a, b in ((old, new), *datings))
        found = ((*pair, outcome) for pair in pairs if (outcome := _outcome(*pair)))
        moves = [b for a, b in pairwise(path) if _outcome(a, b)] if len(path) > 2 else []
        if first := next(found, None):
            changes.append(replace(_change(*first, moves), sides=(old, new)))
        else:
            remarks += [Remark(name, text) for text in _remarks(path[0], path[-1], moves)]
    changes.sort(key=lambda change: change.steps[-1].effective.start(new.events))
    return Diff(old, new, tuple(changes), tuple(remarks))


class _State(NamedTuple):
    """How a rule stands. While it awaits an event, `rule` is the text that it will have."""

    name: str
    rules: Rules
    kind: str
    """`text`, `missing` (the book has no such rule), or the kind of its `Absence`."""
    rule: Rule | None = None
    change: Change | None = None

    @property
    def wording(self) -> Wording | None:
        return Wording(self.rule, self.rules) if self.rule else None

    def step(self) -> Revision:
        assert self.change
        citation = (self.change.rules.get(self.name) or self.change.repeals[self.name]).citation
        return Revision.of(citation, self.change, self.rules.events)


class _Outcome(NamedTuple):
    change: str
    nature: str
    details: tuple[Detail, ...]


def _state(rules: Rules, name: str) -> _State:
    if text := rules.version.texts.get(name):
        return _State(name, rules, "text", text.rule, text.change)
    if absence := rules.absent.get(name):
        awaited = absence.change.rules.get(name) if absence.kind == "pending" else None
        return _State(name, rules, absence.kind, awaited, absence.change)
    return _State(name, rules, "missing")


def _corrected(state: _State, since: _State) -> list[_State]:
    """The texts that a correction replaces, as far as they came after `since`."""
    name, last, changes = state.name, state.change, state.rules.book.changes
    if not (last and last.corrects and state.kind in ("text", "repealed")):
        return []
    passed = since.change and since.kind in ("text", "repealed") and since.change.place
    first = next((n for n, change in enumerate(changes, 1) if change.place == passed), 0)
    return [
        _State(name, state.rules, "text" if name in c.rules else "repealed", c.rules.get(name), c)
        for c in changes[first : changes.index(last)]
        if c.effective == last.effective and (name in c.rules or name in c.repeals)
    ]


def _names(old: Rules, new: Rules) -> list[str]:
    topics = (*new.book.topics.values(), *old.book.topics.values())
    return list(dict.fromkeys(name for names in topics for name in names))


def _between(old: Rules, new: Rules) -> list[Rules]:
    """The versions that a book passes through on the way."""
    if old.book.file != new.book.file or old.stance != new.stance:
        return []
    days = [day for day in new.book.days(new.events) if old.on < day <= new.on]
    return [new.book.on(day, **new.stance) for day in days] if len(days) > 1 else []


def _datings(old: Rules, new: Rules) -> list[tuple[Rules, Rules]]:
    """Both versions under each date that an awaited event may have: all bear on today's answers."""

    def dated(rules: Rules, events: Mapping[str, date]) -> Rules:
        own = {e: d if d == date.max else min(d, rules.on) for e, d in events.items()}
        own = {event: day for event, day in own.items() if event in rules.book.events}
        return rules.book.on(rules.on, **rules.stance | {"events": {**own, **rules.events}})

    sides = (side for r in (old, new) for name in r.book.rule_names for side in r.sides(name))
    datings = sorted({tuple(sorted(side.events.items())) for side in sides}, reverse=True)
    return [(dated(old, dict(each)), dated(new, dict(each))) for each in datings]


def _outcome(old: _State, new: _State) -> _Outcome | None:
    """None if the rule means the same on both sides."""
    awaiting = "awaiting_event" if new.kind == "pending" else None
    if old.rule and new.rule:
        details = compare(Wording(old.rule, old.rules), Wording(new.rule, new.rules))
        if not details and old.kind == new.kind:
            return None
        learnt = only_became_known(details)
        return _Outcome("changed", awaiting or ("became_known" if learnt else "amended"), details)
    if new.rule:
        is_new = old.kind in ("not_yet", "repealed") or (old.kind == "missing" and new.rule.new)
        nature = awaiting or ("new" if is_new else "became_known")
        return _Outcome("added", nature, tuple(statement(new.rule.body)))
    if old.rule:
        gone = (part._replace(old=part.new, new=None) for part in statement(old.rule.body))
        return _Outcome("repealed", awaiting or _ENDS[new.kind], tuple(gone))
    if old.kind != new.kind and (awaiting or (old.kind == "pending" and new.kind == "repealed")):
        return _Outcome("repealed", awaiting or "repealed", ())
    # A rule without a text takes the default from an input of its name.
    is_read = old.name in old.rules.book.input_names or "missing" not in (old.kind, new.kind)
    if is_read and _refusal(old) != _refusal(new):
        return _Outcome("repealed", _ENDS[new.kind], ())
    return None


def _refusal(state: _State) -> type | None:
    absence = state.rules.absent.get(state.name)
    return type(absence.error()) if absence else None


def _change(old: _State, new: _State, outcome: _Outcome, moves: Sequence[_State]) -> RuleChange:
    text = new.rule or old.rule or next(a.rules[new.name] for a in new.rules.book.history(new.name))
    steps = [*_steps(moves)] or [(new if new.change else old).step()]
    inferred = tuple(
        side
        for side, state in (("old", old), ("new", new))
        if _is_reading(state) or any(side in detail.inferred for detail in outcome.details)
    )
    outcome = outcome._replace(details=in_words(outcome.details, old.wording, new.wording))
    return RuleChange(new.name, text.title, *outcome, _affected(old, new), tuple(steps), inferred)


def _steps(moves: Sequence[_State]) -> Iterator[Revision]:
    earlier = None
    for move in (move for move in moves if move.change):
        step, text = move.step(), move.wording
        if step.corrects and earlier and text:
            step = step._replace(corrected=in_words(compare(earlier, text), earlier, text))
        earlier = text
        yield step


def _is_reading(state: _State) -> bool:
    if state.rule:
        return state.rule.basis == "inferred"
    return (
        state.kind == "repealed" and state.change is not None and state.change.basis == "inferred"
    )


def _affected(old: _State, new: _State) -> tuple[str, ...]:
    """Its readers now, and its former readers that are still there."""
    former = (name for name in old.rules.dependents(old.name) if _state(new.rules, name).rule)
    return tuple(dict.fromkeys((*new.rules.dependents(new.name), *former)))


def _rebound(old: Rules, new: Rules) -> Iterator[Remark]:
    """The rules that bind others than before, as far as both sides say whom."""
    sides = [(Roles(rules.book), rules) for rules in (old, new)]
    for name in (name for name in new if name in old):
        was, now = (roles.bound(rules[name]) for roles, rules in sides)
        if was and now and was != now:
            yield Remark(name, f"binds others than before: {was} → {now}")


def _remarks(old: _State, new: _State, moves: Sequence[_State]) -> Iterator[str]:
    if moves:
        steps = "; ".join(f"{step.citation}, {step.start}" for step in map(_State.step, moves))
        yield f"changed in between, and is now as before ({steps})"
    if not old.rule or not new.rule:
        return
    before, after = _readings(old.rule), _readings(new.rule)
    if before != after:
        basis = "now as a reading" if after else "no longer as a reading"
        why = f": {new.rule.note}" if new.rule.basis == "inferred" and new.rule.note else ""
        yield f"is restated, {basis} ({new.rule.citation}){why}"
    computed = any(isinstance(part, Formula) for part in parts(new.rule.body))
    if computed and old.rule.unit is not new.rule.unit:
        was, now = (rule.unit.symbol if rule.unit else "none" for rule in (old.rule, new.rule))
        yield f"is restated, and the unit of its answer goes from {was} to {now}"
    if isinstance(old.rule.body, AllOf) and isinstance(new.rule.body, AllOf):
        names = [sorted(c.name for c in body.conditions) for body in (old.rule.body, new.rule.body)]
        if names[0] != names[1]:
            yield f"is restated, with its conditions now named {', '.join(names[1])}"


def _readings(rule: Rule) -> bool:
    return any(grounds.basis == "inferred" for grounds in rule.all_grounds())
