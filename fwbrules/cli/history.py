"""`fwbrules history`: a book's timeline, or one rule's versions."""

from fwbrules.cli import options
from fwbrules.cli.results import write_result
from fwbrules.loading.load import load
from fwbrules.review.chronicle import timeline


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
    loaded = load(book, drafts)
    found = timeline(loaded, rule, options.dated_events(events))
    read = options.book_files(loaded)
    write_result(form, output, read, document=found.blocks(), data=found.to_dict)
