"""`fwbrules history`: a book's timeline, or one rule's versions."""

from fwbrules.cli import options
from fwbrules.cli.terminal import destination, emit_json, emit_lines
from fwbrules.loading.load import load


def history(
    book: options.BookName,
    rule: options.OptionalRuleName = None,
    events: options.Events = None,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
) -> None:
    """Show when each source changed which rules, or each version of one rule.

    Example: `fwbrules history xetra max_spread`
    """
    from fwbrules.review.chronicle import timeline

    loaded = load(book, drafts)
    found = timeline(loaded, rule, options.dated_events(events))
    with destination(output, options.book_files(loaded)) as stream:
        if form == "json":
            emit_json(stream, found.to_dict())
        else:
            emit_lines(stream, found.lines())
