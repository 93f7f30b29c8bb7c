"""`fwbrules eval`: one answer."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Annotated, Any, TextIO

import typer

from fwbrules.cli import options
from fwbrules.cli.results import json_text, write
from fwbrules.cli.run import Form, Run
from fwbrules.cli.status import FINDING
from fwbrules.engine.record import bare_record
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules, Stance
from fwbrules.errors import InputError, NoAnswer
from fwbrules.loading.books import load
from fwbrules.loading.files import read_json


@options.takes_stance
def eval_(
    book: options.BookName,
    rule: options.RuleName,
    on: options.On,
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=VALUE", help='The inputs, such as bid=21.20 or max_spread="1.5 %".'
        ),
    ] = None,
    inputs: Annotated[
        str | None,
        typer.Option(metavar="FILE.json", help="Inputs as a JSON object; - is standard input."),
    ] = None,
    explain: Annotated[bool, typer.Option("--explain", help="Show each step.")] = False,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """Answer one rule for the given inputs.

    Example: `fwbrules eval xetra min_quote_size --on 2021-01-08 liquidity_class=2
    reference_price=21.50`
    """
    loaded, typed = load(book, drafts), options.pairs(values)
    from_file = {} if inputs is None else _read_inputs(inputs)
    run = Run(form, output, loaded, stance, [inputs])
    try:
        rules = loaded.on(on, **stance)
        run.rests_on(rules)
        run.name_drafts(rules.on)
        result = _answer(rules, rule, values, from_file, inputs)
    except NoAnswer as error:
        if form == "json":
            settings = loaded.on(date.max, **stance).stance
            record = bare_record(loaded, rule, on, from_file | typed, settings) | error.to_dict()
            write(run, own=_as_json(lambda: record))
        raise
    run.carry(result.caveats)
    document = [result.explain()] if explain else _summary(result)
    own = _as_json(lambda: _record(result, explain))
    write(run, document=document, own=own, shows_caveats=True, shows_adopted=explain)
    if result.passed is False:
        run.found(FINDING)
    run.exit()


def _read_inputs(file: str) -> dict[str, Any]:
    values = list(read_json(file))
    if len(values) != 1 or not isinstance(values[0], dict):
        raise InputError("must hold a JSON object of inputs by name", file, 1)
    return values[0]


def _answer(
    rules: Rules, rule: str, words: list[str] | None, from_file: dict[str, Any], file: str | None
) -> Result:
    """What is typed wins over the file, and a fault in the file names the file."""
    typed = options.typed_inputs(words, rules.inputs(rule))
    parsed = rules.parse(rule, typed)
    others = {name: value for name, value in from_file.items() if name not in typed}
    try:
        parsed |= rules.parse(rule, others)
    except InputError as error:
        raise InputError(error.message, file) from None
    return rules.answer(rule, parsed, given=others | typed)


def _as_json(record: Callable[[], object]) -> dict[Form, Callable[[TextIO], None]]:
    """A record is written as it is, since it holds its own grounds."""
    return {"json": lambda stream: print(json_text(record()), file=stream)}


def _record(result: Result, explain: bool) -> dict[str, Any]:
    record = result.to_dict()
    if explain:
        record["explanation"] = result.explain()
    return record


def _summary(result: Result) -> Iterator[str]:
    if result.rule in result.inputs:
        yield f"{result}  (supplied)"
    else:
        yield f"{result}  [{result.citation}]"
    if result.exact is True and result.passed is False:
        yield "  which is a breach"
    for failure in result.failures:
        yield f"  fails {failure}  [{failure.citation}]"
    for caveat in result.caveats:
        yield f"Caveat, {caveat}"
