"""Faults in what rules read: a repealed rule, one input declared in two ways, an unused input."""

import ast
from collections.abc import Iterator
from contextlib import suppress

from fwbrules import ceilings
from fwbrules.engine.book import Book
from fwbrules.engine.inference import read_first
from fwbrules.engine.rules import Rules
from fwbrules.errors import RulebookError, suggestion
from fwbrules.linting.faults import KnownFaults
from fwbrules.loading.files import read_text
from fwbrules.model.formula import Formula


def reference_faults(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Each rule that reads a repealed one, and each input that is declared in two ways."""
    clashes: dict[object, RulebookError] = {}
    for rule in (rules[name] for name in rules):
        for name, place in rule.reads.items():
            absence = rules.absent.get(name)
            suppliable = name in rule.inputs or name in rules.book.inputs
            # An unreadable text may be the one that brings the name back, or does without it.
            excused = suppliable or not known_faults.unread.isdisjoint((name, rule.id))
            if absence and absence.kind == "repealed" and not excused:
                repeal = absence.change.repeals[name]
                yield place.fault(
                    f"{rule.id} reads {name}, which is repealed ({absence.change.effective}, "
                    f"at {repeal.place}); restate or repeal {rule.id} with it"
                )
        try:
            rules.inputs(rule.id)
        except RulebookError as fault:
            # Every rule above the two declarations finds the same clash.
            clashes.setdefault((fault.file, fault.line), fault)
    yield from (
        fault for fault in clashes.values() if (fault.file, fault.line) not in known_faults.lines
    )


def too_deep(rules: Rules, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """The first rule of a chain whose formulas, taken together, are beyond the evaluator."""
    depths: dict[str, int] = {}

    def depth(node: ast.AST) -> int:
        below = [depths.get(node.id, 0)] if isinstance(node, ast.Name) else []
        within = map(depth, ast.iter_child_nodes(node))
        deepest = max([0, *below, *within])
        return deepest + 1 if isinstance(node, ast.expr) else deepest

    for rule in read_first(rules, rules):
        own = (depth(part.tree) for part in rule.parts() if isinstance(part, Formula))
        below = max((depths.get(name, 0) for name in rule.reads), default=0)
        depths[rule.id] = ceilings.DEPTH_OF_A_RULE + max([below, *own])
        if below <= ceilings.CHAIN_DEPTH < depths[rule.id]:
            yield rule.place.fault(
                f"{rule.id} is nested more than {ceilings.CHAIN_DEPTH} deep with the rules that "
                "it reads, and may be too deep to evaluate"
            )


def unused_inputs(book: Book, known_faults: KnownFaults) -> Iterator[RulebookError]:
    """Each input that nothing reads, unless a misspelt name or a faulty rule may mean it."""
    read = {name for rule in book.texts for name in rule.reads if name not in rule.inputs}
    misspelt = read - book.rule_names - book.inputs.keys()
    for change in book.changes:
        for obligation in change.obligations.values():
            read |= obligation.filled
    for rule in book.texts:
        for name, declared in rule.inputs.items():
            meant = suggestion(name, misspelt.intersection(rule.reads))
            if name not in rule.reads and name != rule.id and not meant:
                yield declared.place.fault(f"the input {name} is unused: {rule.id} never reads it")
    unreadable = _unreadable_text(book, known_faults)
    for name, declared in book.inputs.items():
        perhaps_used = name in unreadable or suggestion(name, misspelt)
        if name not in read and name not in book.rule_names and not perhaps_used:
            yield declared.place.fault(f"the input {name} is unused: no rule reads it")


def _unreadable_text(book: Book, known_faults: KnownFaults) -> str:
    """The files in which a rule that could not be read may use an input."""
    if not known_faults.unread:
        return ""
    texts = []
    for file in {place.file for place in known_faults.lines} - {book.file}:
        with suppress(RulebookError):
            texts.append(read_text(file))
    return "\n".join(texts)
