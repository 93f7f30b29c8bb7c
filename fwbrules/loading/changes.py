"""Reading a change: its source, its start, its rules and its repeals."""

from collections.abc import Collection

from fwbrules.errors import RulebookError, excerpt, suggestion
from fwbrules.loading.nodes import Fields, Scalar
from fwbrules.loading.obligations import read_obligation
from fwbrules.loading.rules import Context, read_rule
from fwbrules.loading.scalars import read_date
from fwbrules.model.change import Change, Effective, Repeal
from fwbrules.model.source import Citation, Source
from fwbrules.values.frozen import FrozenDict


def read_change(node: Fields, outside: bool, skipped: Collection[str], context: Context) -> Change:
    """The change with the rules that can be read, leaving out those `skipped`."""
    source = _source(node["source"], context)
    rules = {}
    for name, rule in node.get("rules", {}).items():
        if name in skipped:
            continue
        try:
            own = _source(rule["source"], context) if "source" in rule else source
            rules[str(name)] = read_rule(name, rule, own, node, context)
        except RulebookError as fault:
            context.faults.append(fault)
    obligations = {}
    for name, written in node.get("obligations", {}).items():
        own = _source(written["source"], context) if "source" in written else source
        obligations[str(name)] = read_obligation(name, written, own, node)
    repeals = {
        str(name): Repeal(str(name), Citation(source, " ".join(cite.split())), name.place)
        for name, cite in node.get("repeals", {}).items()
    }
    effective, corrects = _effective(node), node.text("corrects") or ""
    announced = read_date(node, "announced") if "announced" in node else source.published
    is_assumed = not (announced or "announced" in node)
    return Change(
        source=source,
        effective=effective,
        rules=FrozenDict(rules),
        repeals=FrozenDict(repeals),
        obligations=FrozenDict(obligations),
        title=node.text("title") or source.title,
        basis=node.text("basis") or "stated",
        note=node.text("note"),
        verified_through=read_date(node, "verified_through"),
        place=node.key("effective").place,
        outside=outside,
        adopted=outside and node.flag("adopted"),
        verified_by=node.text("verified_by"),
        announced=effective.day if is_assumed else announced,
        announced_is_assumed=is_assumed,
        corrects=context.sources.get(corrects, Source(corrects)).title if corrects else None,
        effective_note=node.text("effective_note"),
    )


def read_source(node: Fields) -> Source:
    title = node.text("title") or ""
    return Source(title, read_date(node, "published"), node.text("url"), node.text("note"))


def _source(node: Fields | Scalar, context: Context) -> Source:
    if isinstance(node, Fields):
        return read_source(node)
    if node not in context.sources:
        hint = suggestion(node, context.sources) or "; list it in book.yaml, or write it out"
        context.faults.append(node.place.fault(f"unknown source '{excerpt(node)}'{hint}"))
    return context.sources.get(node, Source(str(node)))


def _effective(change: Fields) -> Effective:
    node = change["effective"]
    if isinstance(node, Fields):
        if "by" in node:
            return Effective("by", read_date(node, "by"))
        return Effective("event", read_date(node, "not_before"), node.text("event"))
    day = read_date(change, "effective")
    return Effective("on" if day else "unknown", day)
