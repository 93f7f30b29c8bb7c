"""What an instrument misses, and why an answer such as a rating is empty."""

from collections.abc import Iterator, Sequence

from fwbrules.engine.answer import Answer
from fwbrules.engine.explanation import Step
from fwbrules.engine.rules import Rules
from fwbrules.measuring.needs import Margin, margins, tests_of
from fwbrules.measuring.periods import Month
from fwbrules.measuring.presenting.wording import (
    FEW,
    cell,
    condition_title,
    is_detail,
    level,
    plain,
    shown,
    threshold_text,
    voice_of,
)
from fwbrules.plurals import some
from fwbrules.prose.terms import Terms
from fwbrules.values.literals import Unknown


def reason_for_none(answer: Answer, rules: Rules) -> str | None:
    """Why a rule with cases answers `none`: the last fact that it read before it gave up.

    A condition stops at the first part that fails, so that part is the last to be read.
    """
    if answer.result is None or answer.exact is not None:
        return None
    step = _last_read(answer.result.steps)
    # A rule that only sorts instruments, such as whether one is in scope, is no reason by itself.
    while step and step.value is False and step.kind == "rule":
        deeper = _last_read(step.steps)
        if deeper is None or rules.version.verdict(str(step.name)) != "none":
            break
        step = deeper
    if step is None or step.name is None:
        return None
    voice = voice_of(rules.book)
    terms = Terms(voice, rules, rules[answer.result.rule], brief=True)
    if isinstance(step.value, bool):
        return terms.clause(step.name, step.value)
    # A fixed figure, such as a minimum, explains nothing without what was held against it.
    read = [step]
    if terms.constant(step.name) is not None:
        read[:0] = filter(None, [_last_read(answer.result.steps, before=step)])
    facts = (
        f"the {terms.lowered(terms.title(str(each.name)))} is "
        + f"{voice.words(each.value, each.name)} {each.unit or ''}".strip()
        for each in read
    )
    return ", and ".join(facts)


def _last_read(steps: Sequence[Step], before: Step | None = None) -> Step | None:
    named = [step for step in steps if step.name and not isinstance(step.value, Unknown)]
    earlier = named[: named.index(before)] if before in named else named
    return earlier[-1] if earlier else None


def empty_answers(month: Month) -> Iterator[str]:
    """For each answer shown that is `none`, such as a rating, why that is."""
    for name, text in shown(month).items():
        if name in month.answers and not is_detail(month, name):
            reason = reason_for_none(month.answers[name], month.rules)
            if reason:
                yield f"no {text}, as {reason}"


def finding(month: Month, *, with_figures: bool = True) -> str:
    """What is missed or at its limit: for the first verdict, then anything further."""
    parts, said = [], set[str]()
    for rule in tests_of(month):
        answer, found = month.answers[rule], margins(month, rule)
        what = level(month, rule)
        what = "the minimum" if what == "minimum" else f"the conditions for {what}"
        missed = [
            condition_title(month, rule, name)
            + (_shortfall(month, name, found) if with_figures else "")
            for name in answer.failures
            if name not in said
        ]
        if missed:
            parts.append(f"misses {what} in {', '.join(missed)}")
        elif answer.passed is False and not answer.failures and rule in month.verdicts:
            parts.append(f"misses “{month.rules[rule].title}”")
        spent = [name for each in found.values() if each.is_spent for name in each.conditions]
        for name in (name for name in spent if name not in said):
            parts.append(f"may miss no further {plain(name).removesuffix('s')} for {what}")
        said.update(answer.failures, spent)
    if not month.verdicts:
        failed = [
            day for day in month.days if day.verdicts and day.requirements_met.passed is False
        ]
        if failed:
            parts.append(f"misses it on {some([str(day.date) for day in failed], FEW)}")
    return "; ".join(parts)


def _shortfall(month: Month, condition: str, found: dict[str, Margin]) -> str:
    for name, margin in found.items():
        if margin.is_missed and condition in margin.conditions:
            unit = " %" if margin.threshold.unit.symbol == "%" else ""
            asks = "needs" if margin.threshold.is_minimum else "may be at most"
            return f" ({cell(month, name)}{unit}, {asks} {threshold_text(margin)})"
    return ""
