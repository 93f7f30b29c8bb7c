"""`fwbrules eval`: one answer."""

from collections.abc import Iterator
from datetime import date
from typing import Annotated, Any

import typer

from fwbrules.cli import options
from fwbrules.cli.results import write_result
from fwbrules.cli.status import FINDING
from fwbrules.engine.record import bare_record
from fwbrules.engine.result import Result
from fwbrules.engine.rules import Rules
from fwbrules.engine.standing import Stance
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
        typer.Argument(metavar="NAME=VALUE", help='Inputs: bid=21.20, max_spread="1.5 %".'),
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
    from_file, *more = [{}] if inputs is None else [*read_json(inputs)] or [None]
    if more or not isinstance(from_file, dict):
        raise InputError("must hold a JSON object of inputs by name", inputs, 1)
    read = [inputs, *options.book_files(loaded)]
    try:
        result = _answer(loaded.on(on, **stance), rule, typed, from_file, inputs)
    except NoAnswer as error:
        if form == "json":
            settings = loaded.on(date.max, **stance).stance
            record = bare_record(loaded, rule, on, from_file | typed, settings) | error.to_dict()
            write_result(form, output, read, data=lambda: record)
        raise
    write_result(
        form,
        output,
        read,
        document=[result.explain()] if explain else _summary(result),
        data=lambda: result.to_dict() | ({"explanation": result.explain()} if explain else {}),
    )
    if result.exact is False:
        raise typer.Exit(FINDING)


def _answer(
    rules: Rules, rule: str, typed: dict[str, str], from_file: dict[str, Any], file: str | None
) -> Result:
    options.name_drafts(rules.book, rules.on, rules.known_on)
    declared = rules.inputs(rule)
    parsed = rules.parse(
        rule, {n: options.as_meant(text, declared.get(n)) for n, text in typed.items()}
    )
    try:
        parsed |= rules.parse(rule, {k: v for k, v in from_file.items() if k not in typed})
    except InputError as error:
        raise InputError(error.message, file) from None
    return rules.answer(rule, parsed)


def _summary(result: Result) -> Iterator[str]:
    yield str(result) + (
        "  (supplied)" if result.rule in result.inputs else f"  [{result.citation}]"
    )
    yield from (f"  fails {failure}  [{failure.citation}]" for failure in result.failures)
    yield from (f"Caveat, {caveat}" for caveat in result.caveats)
