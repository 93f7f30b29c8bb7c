"""How the working of a rule can end without a value."""

from collections.abc import Iterable

from fwbrules.analysis.leaves import leaves, walkable
from fwbrules.analysis.names import Wording, known_names
from fwbrules.analysis.space import ERROR, NOT_IN_FORCE, UNDETERMINED, Space, TooIntricate
from fwbrules.engine.inference import read_first
from fwbrules.errors import NotInForce
from fwbrules.model.bodies import Procedure
from fwbrules.values.literals import Unknown
from fwbrules.values.quantity import Mismatch


def halts(wordings: Iterable[Wording]) -> dict[str, set[str]]:
    """For all that these texts read, directly or not."""
    found: dict[str, set[str]] = {}
    for wording in wordings:
        rules = wording.rules
        for rule in (*read_first(rules, wording.rule.reads), wording.rule):
            text = Wording(rule, rules)
            for name in rule.reads:
                own = found.setdefault(name, set())
                if absence := rules.absent.get(name):
                    is_out = isinstance(absence.error(), NotInForce)
                    own.add(NOT_IN_FORCE if is_out else UNDETERMINED)
                elif name in text.inputs and isinstance(text.inputs[name].default, Unknown):
                    own.add(UNDETERMINED)
            if rule is not wording.rule:
                found.setdefault(rule.id, set()).update(_of_text(text, found))
    return found


def _of_text(text: Wording, found: dict[str, set[str]]) -> set[str]:
    if not isinstance(body := text.rule.body, Procedure) and not text.rule.requires:
        try:
            space = Space([body], known_names(text, text)._replace(halts=found))
            return {leaf.halt for _, leaf in leaves(space, walkable(body), {}) if leaf.halt}
        except (TooIntricate, Mismatch):
            pass
    return {ERROR, UNDETERMINED}.union(*(found[name] for name in text.rule.reads))
