"""`fwbrules lint`: every fault of a book at once."""

from fwbrules.cli import options
from fwbrules.cli.results import write
from fwbrules.cli.run import Run
from fwbrules.cli.status import FINDING
from fwbrules.loading.books import load
from fwbrules.loading.files import find_folder
from fwbrules.output import printable
from fwbrules.plurals import counted


def lint(
    book: options.BookName,
    drafts: options.Drafts = None,
    form: options.TextOrJson = "text",
    output: options.Output = None,
) -> None:
    """Find the faults of a book and its drafts, in every version, and run its examples.

    Example: `fwbrules lint xetra --with circular.yaml`
    """
    from fwbrules import linting  # jsonschema is slow to import
    from fwbrules.linting.outside import now_in_the_book

    faults = linting.lint(book, drafts)
    run = Run(form, output, inputs=[find_folder(book), *(drafts or ())])
    findings = [{"file": f.file, "line": f.line, "message": f.message} for f in faults]
    lines = (printable(str(fault), keep_lines=False) + "\n" for fault in faults)
    write(
        run,
        data=lambda: {"book": book, "findings": findings},
        own={"text": lambda stream: stream.writelines(lines)},  # never wrapped, for an editor
    )
    if drafts and not faults:
        for remark in now_in_the_book(load(book, drafts)):
            run.remark(remark)
    run.remark(counted(len(faults), "fault") if faults else "no faults")
    if faults:
        run.found(FINDING)
    run.exit()
