"""The result of a comparison, in each of its forms."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from fwbrules.engine.caveat import Caveat
from fwbrules.engine.rules import Rules
from fwbrules.errors import expect
from fwbrules.model.roles import Roles
from fwbrules.prose.document import Block, markdown, terminal
from fwbrules.review.memo import Memo
from fwbrules.review.rule_changes import Changes, RuleChange
from fwbrules.values.literals import for_json


@dataclass(frozen=True, repr=False)
class Diff(Changes):
    """What changed from `old` to `new`. It is true if anything did, and prints as a memo."""

    def about(self, rule: str) -> "Diff":
        """Only what concerns `rule` and the rules that it rests on."""
        expect("rule", rule, str, "the id of a rule")
        sides = [side for side in (self.old, self.new) if rule in side.book.rule_names]
        names = {rule}.union(*(side.dependencies(rule) for side in sides or [self.new]))
        names.update(*(s.version.signature(rule).rules for side in sides for s in side.sides(rule)))
        return self.only(names)

    def for_role(self, role: str) -> "Diff":
        """Only the rules that bind `role` in any version, and those that they rest on."""
        expect("role", role, str, "the name of a role")
        old, new = Roles(self.old.book), Roles(self.new.book)
        gone = old.book.rule_names - new.book.rule_names
        names = new.concerning(role) | (old.concerning(role) if role in old.titles else gone)
        return replace(self.only(names), role=new.titles[role])

    def only(self, names: Collection[str]) -> "Diff":
        """Only what became of these rules."""
        changes = tuple(change for change in self.changes if change.rule in names)
        remarks = tuple(remark for remark in self.remarks if remark.rule in names)
        return replace(self, changes=changes, remarks=remarks, asked=frozenset(names))

    def to_dict(self) -> dict[str, Any]:
        """Ready for `json.dumps`."""
        return {
            "from": side_dict(self.old, self.caveats_of(self.old)),
            "to": side_dict(self.new, self.caveats_of(self.new)),
            **({"role": self.role} if self.role else {}),
            "changes": [change.to_dict() for change in self.changes],
            "remarks": [remark._asdict() for remark in self.remarks],
        }

    def to_markdown(
        self, level: int = 1, title: bool = True, link: Callable[[str], str | None] | None = None
    ) -> str:
        """A memo whose title is a heading of `level`. `link` gives the address of a rule."""
        expect("level", level, int, "a whole number")
        expect("link", link, Callable | None, "a function")
        memo = Memo(self, link)
        return markdown.render(memo.blocks() if title else memo.body(), level) + "\n"

    def memo(self, **options: bool) -> Iterator[Block]:
        """`options` are `formulas`, `became_known` and `folds`."""
        return Memo(self, None, **options).blocks()

    def lines(self) -> Iterator[terminal.Line]:
        """The memo, each piece of a line with its style."""
        return terminal.lines(self.memo())

    def __str__(self) -> str:
        return terminal.plain(self.memo())

    def __iter__(self) -> Iterator[RuleChange]:
        return iter(self.changes)

    def __len__(self) -> int:
        return len(self.changes)

    def __repr__(self) -> str:
        return f"<Diff of {self.new.book.name}, {self.old.on} to {self.new.on}: {len(self)} rules>"


def side_dict(rules: Rules, caveats: Iterable[Caveat]) -> dict[str, Any]:
    return {
        "book": rules.book.name,
        "on": rules.on.isoformat(),
        "fingerprint": rules.fingerprint,
        "events": for_json(rules.events),
        "known_on": for_json(rules.known_on),
        "drafts": list(rules.book.drafts),
        "caveats": [caveat._asdict() for caveat in caveats],
    }
