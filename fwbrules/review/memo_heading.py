"""The title of a memo, and the sentence that says what is compared with what."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from fwbrules.engine.rules import Rules
from fwbrules.model.change import Change
from fwbrules.prose.presentation import standing
from fwbrules.prose.voice import listed
from fwbrules.review.changes import Changes


def subject_of(diff: Changes, in_stages: bool) -> str:
    """What a memo is about, for its title."""
    old, new = diff.old, diff.new
    if old.book.file != new.book.file:
        return "the changes against another copy"
    on_top = _laid_on_top(diff)
    if on_top and (in_stages or old.on == new.on):
        return f"the effect of {listed(list(dict.fromkeys(c.source.title for c in on_top)))}"
    if old.on == new.on and old.known_on and not new.known_on:
        return f"what was announced for {old.on} after {old.known_on}"
    steps = [step for change in diff.all_changes if change.is_news for step in change.steps]
    sources = {step.citation.source.title for step in steps}
    if len(sources) == 1 and old.on < new.on and not any(step.is_reprint for step in steps):
        return f"the changes under {sources.pop()}"
    return f"the changes from {_day(old)} to {_day(new)}"


def what_is_compared(diff: Changes, in_stages: bool) -> str:
    """The sentence below the title: which days, copies or drafts stand on each side."""
    old, new = diff.old, diff.new
    on_top = _laid_on_top(diff)
    earlier = [change for change in old.book.changes if change.outside]
    shared = [change for change in earlier if change.place.file in new.book.drafts]
    if old.book.file != new.book.file:
        day = "" if in_stages else f" on {_day(old)}"
        other_day = "" if in_stages or old.when == new.when else f" on {_day(new)}"
        said = f"It compares the copy in {_folder(old)}{day} with that in {_folder(new)}{other_day}"
    elif on_top and (in_stages or old.when == new.when):
        day = "" if in_stages else f" of {_day(new)},"
        said = f"It compares the rules{day} without and with {_named(on_top)}"
        on_top = []
    else:
        said = f"It compares the rules of {_day(old)} with those of {_day(new)}"
    if only_earlier := [change for change in earlier if change not in shared]:
        said += f", the former with {_named(only_earlier)}"
    if on_top:
        said += f", the latter with {_named(on_top)}"
    if shared:
        said += f"; both sides have {_named(shared)}"
    return f"{said}."


def _laid_on_top(diff: Changes) -> list[Change]:
    """The drafts and adopted changes that only the later side has."""
    changes = diff.new.book.changes
    return [c for c in changes if c.outside and c.place.file not in diff.old.book.drafts]


def _day(rules: Rules) -> str:
    return "any day" if rules.on == date.min else rules.when


def _folder(rules: Rules) -> Path:
    file = Path(rules.book.file)
    return file.parent if file.name == "book.yaml" else file


def _named(changes: Sequence[Change]) -> str:
    """Such as "the draft circular.yaml"."""
    kinds = {"draft": "the draft", "adopted": "the adopted change"}
    return listed([f"{kinds[standing(c)]} {Path(c.place.file).name}" for c in changes])
