"""An obligation in plain sentences: what is measured, when, and which rules judge it."""

from collections.abc import Iterator
from typing import NamedTuple

from fwbrules.engine.inference import A_TRUTH, what_rules_give
from fwbrules.engine.rules import Rules
from fwbrules.errors import Error
from fwbrules.model.obligation import MONTH_FIGURES, Assessment, Feed, Obligation
from fwbrules.model.roles import Roles
from fwbrules.prose.presentation import spoken
from fwbrules.prose.sentences import capitalised
from fwbrules.prose.terms import Terms, title_of, with_article
from fwbrules.prose.voice import Voice, listed

_OF_AUCTIONS = {name for name in MONTH_FIGURES if "auction" in name or "volatility" in name}


class Provision(NamedTuple):
    """One thing that an obligation lays down."""

    key: str
    """The key under which a book writes it, such as `valid` or `month.inputs.days_met`."""
    written: str
    """The names that it has there. Two provisions mean the same if these are the same."""
    sentence: str

    @property
    def is_technical(self) -> bool:
        """Whether it only says which figure or phase reaches the rules. A page may fold it."""
        return ".inputs." in self.key or self.key.startswith("measuring.")


def provisions(obligation: Obligation, rules: Rules, voice: Voice) -> list[Provision]:
    """All that an obligation lays down, with the titles and times of the day of `rules`."""
    narrator = _Narrator(obligation, rules, voice)
    return [
        *narrator.scope(),
        *narrator.quotes(),
        *narrator.hours(),
        *narrator.assessment("day", obligation.day),
        *narrator.assessment("month", obligation.month),
        *narrator.firm(),
        *narrator.settings(),
    ]


class _Narrator:
    def __init__(self, obligation: Obligation, rules: Rules, voice: Voice) -> None:
        self.obligation = obligation
        self.rules = rules
        self.voice = voice
        self.terms = Terms(voice, rules, voice.last_texts[obligation.valid], brief=True)

    def quoted(self, rule: str) -> str:
        """A rule by its title, which may be a noun or a whole statement."""
        return f"“{self.voice.rule(rule, self.terms.title(rule))}”"

    def time(self, rule: str) -> str:
        """A rule that gives a time of day, with that time if it needs no input."""
        title = self.terms.lowered(self.terms.title(rule))
        named = with_article(title, self.voice.rule(rule, title))
        try:
            answer = self.rules.answer(rule, {})
        except Error:
            return named
        codes = {caveat.code for caveat in answer.caveats}
        marks = {"inferred": self.voice.reading, "draft": self.voice.draft}
        said = [self.voice.figure(answer.exact), *(marks[code] for code in marks if code in codes)]
        return f"{named} ({' '.join(filter(None, said))})"

    def input(self, name: str) -> str:
        book = self.rules.book
        declared = [book.inputs.get(name), *(text.inputs.get(name) for text in book.texts[::-1])]
        title = next(map(title_of, filter(None, declared)), spoken(name))
        return f"“{self.voice.fact(title)}”"

    def scope(self) -> Iterator[Provision]:
        if roles := self.obligation.binds:
            titles = Roles(self.rules.book).titles
            held = listed([self.voice.text(titles[role]) for role in roles], "or")
            sentence = f"It covers the instruments in which the firm has the role of {held}."
            yield Provision("binds", ", ".join(sorted(roles)), sentence)
        if rule := self.obligation.applies:
            sentence = f"An instrument is measured only if it passes {self.quoted(rule)}."
            yield Provision("applies", rule, sentence)

    def quotes(self) -> Iterator[Provision]:
        obligation = self.obligation
        sentence = f"Time counts while the firm's quote passes {self.quoted(obligation.valid)}."
        yield Provision("valid", obligation.valid, sentence)
        if rule := obligation.counts:
            sentence = f"A quote or a trade that fails {self.quoted(rule)} is ignored altogether."
            yield Provision("counts", rule, sentence)
        if rule := obligation.spread_limit:
            sentence = f"The mean spread is measured against {self.quoted(rule)}."
            yield Provision("spread_limit", rule, sentence)
        if auction := obligation.auction:
            sentence = f"An auction counts as quoted if it passes {self.quoted(auction.valid)}."
            if not self.judges_auctions():
                sentence += " Auctions are only counted: no rule judges their number."
            yield Provision("auction", ", ".join(filter(None, auction)), sentence)

    def judges_auctions(self) -> bool:
        feeds = (*self.obligation.day.inputs.values(), *self.obligation.month.inputs.values())
        return any(feed.name in _OF_AUCTIONS for feed in feeds)

    def hours(self) -> Iterator[Provision]:
        if rule := self.obligation.start:
            yield Provision("from", rule, f"Time before {self.time(rule)} is not measured.")
        if rule := self.obligation.end:
            yield Provision("to", rule, f"Time after {self.time(rule)} is not measured.")

    def assessment(self, period: str, assessment: Assessment) -> Iterator[Provision]:
        if answers := assessment.answers:
            tests = [self.quoted(rule) for rule in answers if self.is_a_test(rule)]
            others = [self.quoted(rule) for rule in answers if not self.is_a_test(rule)]
            said = [f"Each {period} is assessed by {listed(tests)}."] if tests else []
            if others:
                verb = "is" if len(others) == 1 else "are"
                said.append(f"For each {period}, {listed(others)} {verb} worked out.")
            yield Provision(f"{period}.answers", ", ".join(sorted(answers)), " ".join(said))
        if incentives := assessment.incentives:
            judged = listed([self.quoted(rule) for rule in incentives])
            sentence = f"Each {period} is also tested for {judged}; to miss that is no breach."
            yield Provision(f"{period}.incentives", ", ".join(sorted(incentives)), sentence)
        for name, feed in assessment.inputs.items():
            written = f"{feed.aggregate} of {feed.name}" if feed.aggregate else feed.name
            sentence = f"For a {period}, {self.input(name)} is {self.figure(feed)}."
            yield Provision(f"{period}.inputs.{name}", written, sentence)

    def is_a_test(self, rule: str) -> bool:
        """Whether a period can pass or fail it."""
        is_yes_or_no = bool(what_rules_give(self.rules.version)[rule] & A_TRUTH)
        return is_yes_or_no and self.voice.last_texts[rule].verdict != "none"

    def figure(self, feed: Feed) -> str:
        if feed.aggregate == "count":
            return f"the number of days that pass {self.quoted(feed.name)}"
        if feed.name in MONTH_FIGURES:
            named = with_article(MONTH_FIGURES[feed.name].title)
        else:
            named = self.quoted(feed.name)
        if feed.aggregate == "mean":
            return f"{named}, averaged over the days"
        return f"{named}, added up over the days" if feed.aggregate else named

    def firm(self) -> Iterator[Provision]:
        if self.obligation.one_instrument_suffices:
            sentence = "The firm keeps the obligation if it does so in any one instrument."
            yield Provision("one_instrument_suffices", "true", sentence)

    def settings(self) -> Iterator[Provision]:
        """What the book lays down for all its obligations."""
        settings = self.rules.book.measuring
        has_window = self.obligation.start or self.obligation.end
        if settings.timetable and not has_window:
            written = "; ".join(f"{s.phase}: {s.start} to {s.end}" for s in settings.timetable)
            sentence = "Where no table of phases is given, the book's own timetable is assumed."
            yield Provision("measuring.timetable", written, sentence)
        if name := settings.stressed:
            sentence = f"{capitalised(self.input(name))} holds in a phase that is marked stressed."
            yield Provision("measuring.stressed", name, sentence)
        if rule := settings.excused:
            sentence = f"What becomes of excused time is settled by {self.quoted(rule)}."
            yield Provision("measuring.excused", rule, sentence)
