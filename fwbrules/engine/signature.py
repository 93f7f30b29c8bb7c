"""All that a rule can read, directly or through other rules."""

from collections import deque
from collections.abc import Mapping
from typing import NamedTuple

from fwbrules import ceilings
from fwbrules.model.contents import Contents
from fwbrules.model.inputs import Input
from fwbrules.model.rule import Rule


class Signature(NamedTuple):
    inputs: Mapping[str, Input]
    """Nearest first. A name that is also a rule may be supplied, and is derived otherwise."""
    rules: tuple[str, ...]
    """The other rules that it depends on, in force or not."""


def find_signature(book: Contents, texts: Mapping[str, Rule], name: str) -> Signature:
    """Raises `RulebookError` if two of the rules declare one input differently."""
    top = texts.get(name)
    declared = (top.inputs.get(name) if top else None) or book.inputs.get(name)
    inputs = {name: declared} if declared else {}
    rules: dict[str, None] = {}
    queue = deque([(top, frozenset[str]())] if top else [])
    seen = set(queue)
    while queue:
        rule, replaced = queue.popleft()
        if len(seen) > len(texts) + ceilings.RULE_APPLICATIONS:
            raise rule.place.fault(f"{name} applies rules in too many ways")
        for read, replacing, _ in rule.mentions():
            if read in replaced and not replacing:
                continue
            declared = None if replacing else rule.inputs.get(read) or book.inputs.get(read)
            if declared and inputs.setdefault(read, declared) != declared:
                raise declared.place.fault(
                    f"{name} reads the input {read} as declared both here and, differently, "
                    f"at {inputs[read].place}"
                )
            if read in book.rule_names:
                rules[read] = None
            if read in texts and (step := (texts[read], replaced.union(replacing))) not in seen:
                seen.add(step)
                queue.append(step)
    return Signature(inputs, tuple(rules))
