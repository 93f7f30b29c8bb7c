"""`fwbrules history`: a book's timeline, or one rule's versions."""

from typing import Annotated

import typer

from fwbrules.cli import options
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.engine.rules import Stance
from fwbrules.errors import InputError
from fwbrules.loading.books import load
from fwbrules.review.history import history as history_of


@options.takes_knowledge
def history(
    book: options.BookName,
    rule: options.OptionalRuleName = None,
    role: options.Role = None,
    upcoming: Annotated[
        bool, typer.Option("--upcoming", help="Only what was announced and not yet in force.")
    ] = False,
    on: Annotated[str | None, options.day_option("--on", "The day of --upcoming.")] = None,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
    *,
    stance: Stance,
) -> None:
    """Show what each source changed and when, or each text of one rule or obligation.

    Example: `fwbrules history xetra max_spread`
    """
    if upcoming != (on is not None):
        raise InputError("--upcoming and --on need each other, as in: --upcoming --on 2025-11-01")
    loaded = load(book, drafts)
    found = history_of(loaded, rule, stance, upcoming_on=on, role=role)
    run = Run(form, output, loaded, stance)
    write(run, document=found.blocks(), data=found.to_dict, shows_caveats=True)
