"""`fwbrules solve`: the values of one input for which a rule holds."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import FINDING, UNDETERMINED
from fwbrules.engine.rules import Rules, Stance
from fwbrules.engine.solving.ranges import Range, Ranges
from fwbrules.loading.books import load
from fwbrules.model.bodies import AllOf
from fwbrules.values.literals import for_json


@options.takes_stance
def solve(
    book: options.BookName,
    rule: options.RuleName,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The numeric input to solve for.")],
    on: options.On,
    values: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=VALUE", help="The other inputs.")
    ] = None,
    gives: Annotated[
        str | None,
        typer.Option(metavar="VALUE", help="What the rule should give, if not true."),
    ] = None,
    step: Annotated[
        str | None,
        typer.Option(
            metavar="NUMBER", help="Keep only multiples of this number, such as the tick."
        ),
    ] = None,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """Find the values of one input for which a rule holds. Exits with 1 if there is none.

    Example: `fwbrules solve xetra quoting_time_grade aqtb --gives A --on 2021-01-08`
    """
    rules = load(book, drafts).on(on, **stance)
    run = Run(form, output, rules.book, stance)
    run.rests_on(rules)
    run.name_drafts(rules.on)
    declared = rules.inputs(rule)
    inputs = options.typed_inputs(values, declared)
    found = rules.solve(rule, name, ... if gives is None else gives, **inputs)
    if step is not None:
        step = options.as_meant(step, declared.get(name))
        found = found.snap(step)
    run.carry(found.caveat_ranges)
    write(
        run,
        document=_summary(rules, rule, name, found, gives, step),
        data=lambda: {
            "book": rules.book.name,
            "rule": rule,
            "on": str(rules.on),
            "name": name,
            "gives": gives or "true",
            "verdict": rules.version.verdict(rule),
            "step": step,
            "ranges": _records(found.ranges),
            "failures": found.failures,
            "undetermined": _records(found.undetermined),
            "caveats": [
                caveat._asdict() | {"ranges": _records(parts)}
                for caveat, parts in found.caveat_ranges.items()
            ],
            "fingerprint": rules.fingerprint,
        },
        shows_caveats=True,
    )
    if not found:
        run.found(UNDETERMINED if found.undetermined else FINDING)
    run.exit()


def _records(parts: Iterable[Range]) -> list[dict[str, object]]:
    """A bound is a string, such as `21.836` or `2160/103`."""
    return [{key: _figure(value) for key, value in vars(part).items()} for part in parts]


def _figure(value: object) -> object:
    return str(value) if type(value) is Fraction else for_json(value)


def _summary(
    rules: Rules, rule: str, name: str, found: Ranges, gives: str | None, step: str | None
) -> Iterator[str]:
    cited = {each: f"  [{rules[each].citation}]" for each in rules}
    if rule in rules and isinstance(body := rules[rule].body, AllOf):
        cited |= {each.name: f"  [{each.grounds.citation}]" for each in body.conditions}
    if gives in (None, "true") and found and rules.version.verdict(rule) == "breach":
        yield f"{rule} is true, which is a breach, for:"
    for part in found:
        yield f"{name}: {part}" + (f", in steps of {step}" if step else "")
        for end, cause in (("lower", part.lowest_set_by), ("upper", part.highest_set_by)):
            if cause:
                yield f"  {cause} sets the {end} end{cited.get(cause, '')}"
    if not found:
        yield f"{name}: {found.reason}"
        yield from (f"  {each}{cited.get(each, '')}" for each in found.failures)
    for caveat, parts in found.caveat_ranges.items():
        if caveat in rules.caveats or caveat.code == "undetermined":
            yield f"Caveat, {caveat}"
        else:
            yield f"Caveat for {name} {', or '.join(map(str, parts))}, {caveat}"
