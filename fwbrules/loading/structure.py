"""Faults between rules and inputs: unknown names and words, cycles, long chains, and clashes."""

from collections.abc import Collection, Iterator, Mapping
from datetime import date
from graphlib import CycleError, TopologicalSorter

from fwbrules import ceilings
from fwbrules.engine.book import Book
from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.loading.obligations import obligation_faults
from fwbrules.model.change import Change, Repeal
from fwbrules.model.comparisons import comparisons
from fwbrules.model.formula import Formula
from fwbrules.model.inputs import Input
from fwbrules.model.roles import Roles
from fwbrules.model.rule import Rule
from fwbrules.model.source import Place
from fwbrules.values.literals import describe

_MOST_SUGGESTIONS = 50  # each searches all names


def structure_faults(book: Book, unread: Collection[str]) -> Iterator[RulebookError]:
    """`unread` names what the book holds but could not be read: it is not unknown."""
    rules = book.rule_names.union(unread)
    for count, (place, message, name, known) in enumerate(_unknown_names(book, rules)):
        yield place.fault(message + (suggestion(name, known) if count < _MOST_SUGGESTIONS else ""))
    yield from _clashes(book)
    yield from Roles(book).faults()
    yield from obligation_faults(book, unread)
    yield from _dating_faults(book)
    for rule in book.texts:
        yield from _impossible_words(rule, book.inputs)
    # No version can have a cycle or a chain that all texts together do not have.
    together: dict[str, set[str]] = {}
    for rule in book.texts:
        together.setdefault(rule.id, set()).update(rule.reads)
    if next(_tangles(together), None):
        for version in book.every_version():
            for first, message in _tangles({name: version[name].reads for name in version}):
                yield version[first].place.fault(message)


def _unknown_names(
    book: Book, rules: frozenset[str]
) -> Iterator[tuple[Place, str, str, Collection[str]]]:
    """The place, the message, the name itself, and the known names that it may be a slip for."""
    shared = rules.union(book.inputs)
    anywhere = rules | book.input_names
    titles = {change.source.title for change in book.changes}
    titles |= {rule.citation.source.title for rule in book.texts}
    for change in book.changes:
        if (title := change.corrects) and title not in titles:
            message = f"corrects '{excerpt(title)}', which is the source of no change"
            yield change.place, message, title, titles.union(book.sources)
        for name, repeal in change.repeals.items():
            if name not in rules:
                yield repeal.place, f"repeals the unknown rule '{name}'", name, rules
        for rule in change.rules.values():
            for name, place in rule.reads.items():
                if name not in shared and name not in rule.inputs:
                    yield place, f"{rule.id} reads the unknown name '{name}'", name, shared
            for formula in (part for part in rule.parts() if isinstance(part, Formula)):
                for applied, replaced in formula.applications:
                    if applied not in rules and (applied in shared or applied in rule.inputs):
                        message = f"{rule.id} applies '{applied}', which is no rule"
                        yield formula.place, message, applied, rules
                    for name in replaced:
                        if name not in anywhere:
                            message = f"{rule.id} replaces the unknown name '{name}'"
                            yield formula.place, message, name, anywhere


def _clashes(book: Book) -> Iterator[RulebookError]:
    """Changes whose order is not settled: two to one rule on one day, and undated repeals."""
    seen: dict[object, list[tuple[Change, Rule | Repeal]]] = {}
    for change in book.changes:
        start = change.effective
        if start.kind == "unknown" and not change.draft:  # any dated text would win over it
            for name, repeal in change.repeals.items():
                yield repeal.place.fault(f"the repeal of {name} needs a day, if only {{by: DATE}}")
        touched: list[Rule | Repeal] = [*change.rules.values(), *change.repeals.values()]
        for item in touched:
            name = item.id
            earlier = seen.setdefault(
                (name, start.day, start.event, change.outside, change.draft), []
            )
            if earlier and (why := _why_no_correction(change, earlier)):
                message = f"two changes to {name} on one day ({start}); the other is at"
                yield item.place.fault(f"{message} {earlier[-1][1].place}; {why}")
            earlier.append((change, item))


def _why_no_correction(change: Change, earlier: list[tuple[Change, Rule | Repeal]]) -> str | None:
    """Why `change` does not count as a correction of the earlier ones; None if it does."""
    last = earlier[-1][0]
    titles = {other.source.title for other, _ in earlier}
    titles |= {item.citation.source.title for _, item in earlier}
    if change.corrects not in titles:
        return "if one corrects the other, it must name the other's source in 'corrects'"
    mine, its = change.announced or date.min, last.announced or date.min
    if (last.corrects and mine == its) or (mine < its and not change.announced_is_assumed):
        return "a correction must be 'announced' after the text that it replaces"
    return None


def _dating_faults(book: Book) -> Iterator[RulebookError]:
    """`dated_by` names a date that the caller gives, so no formula may put another in its place."""
    for rule in book.texts:
        if name := rule.dated_by:
            declared = rule.inputs.get(name) or book.inputs.get(name)
            is_date = declared is not None and declared.kind in ("date", "datetime")
            if name in book.rule_names or (declared and not is_date):
                yield rule.place.fault(f"{rule.id} is dated by {name}, which is no date input")
        for applied, replaced, place in rule.mentions():
            if (name := book.dated_by.get(applied)) in replaced:
                yield place.fault(f"{rule.id} applies {applied} to another {name}, which dates it")


def _tangles(reads: Mapping[str, Collection[str]]) -> Iterator[tuple[str, str]]:
    """Each cycle, and the first chain that is too long, with the rule that starts it."""
    graph = {name: [other for other in others if other in reads] for name, others in reads.items()}
    for _ in range(ceilings.RULE_CHAIN):
        try:
            order = list(TopologicalSorter(graph).static_order())
            break
        except CycleError as error:
            cycle = error.args[1][::-1]
            yield cycle[0], f"{cycle[0]} depends on itself, in the cycle {' -> '.join(cycle)}"
            graph.update({name: [] for name in cycle})
    else:
        return
    depth: dict[str, int] = {}
    for name in order:
        depth[name] = 1 + max((depth[other] for other in graph[name]), default=0)
        if depth[name] > ceilings.RULE_CHAIN:
            yield name, f"{name} starts a chain of more than {ceilings.RULE_CHAIN} rules"
            return


def _impossible_words(rule: Rule, shared: Mapping[str, Input]) -> Iterator[RulebookError]:
    """Words that an input can never equal. Such a slip would choose a wrong path in silence."""
    for test, place, use in comparisons(rule.parts()):
        declared = rule.inputs.get(test.name) or shared.get(test.name)
        if not declared or declared.kind == "text":
            continue
        for word in test.values:
            if not isinstance(word, str) or word in declared.choices:
                continue
            hint = suggestion(word, map(describe, declared.choices))
            if declared.kind == "number" and use == "has the key":
                hint = "; a band starts with from, above, up to or below"
            yield place.fault(
                f"{rule.id} {use} '{excerpt(word)}', which {test.name} cannot take: "
                f"it is {declared.accepts}{hint}"
            )
