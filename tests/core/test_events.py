"""Without the date of an event, a rule is answered where the texts on both sides agree."""

import pickle

import pytest

import fwbrules
from fwbrules import InputError, NotInForce, Undetermined

DAY = "2024-09-02"
INPUTS = "x: {type: number}\ny: {type: number}"
AWAITED = "{event: waiver, not_before: 2024-06-01}"


def rule(name, body):
    return f"{name}: {{title: T, cite: §1, {body}}}"


def change(effective, *rules):
    return f"source: text\neffective: {effective}\nrules: {{{', '.join(rules)}}}\n"


@pytest.fixture
def staged(write_book):
    def rules(before, after, *others, **files):
        texts = "\n".join([rule("r", before), *others])
        folder = write_book(texts, INPUTS, staged=change(AWAITED, rule("r", after)), **files)
        return fwbrules.in_force(folder, on=DAY)

    return rules


def outcome(call, **inputs):
    try:
        return call(**inputs)
    except fwbrules.Error as error:
        return type(error)


def test_evaluate_and_bind_answer_where_the_sides_agree_however_often_they_are_asked(staged):
    rules = staged("value: 5", "value: 7", rule("fits", "formula: x <= r"))
    sizes, expected = [5, 6, 8, "many"] * 60, [True, Undetermined, False, InputError] * 60
    assert [outcome(lambda x: rules.evaluate("fits", x=x).value, x=x) for x in sizes] == expected
    assert [outcome(rules.bind("fits"), x=x) for x in sizes[:4]] == expected[:4]
    with pytest.raises(InputError, match="x must be"):
        rules.bind("fits", x="many")


def test_a_file_and_a_frame_answer_alike(cli, tmp_path):
    pl = pytest.importorskip("polars")
    from fwbrules import frames

    frame = pl.DataFrame({"model": "continuous", "order_type": ["limit", "volume_discovery"]})
    found = frames.evaluate("fwb", "order_type_allowed", frame, on="2015-12-02")
    assert found["value"].to_list() == [True, None]
    frame.write_csv(file := tmp_path / "orders.csv")
    run = cli("check", "fwb", "order_type_allowed", file, "--on", "2015-12-02", "--format", "csv")
    _, allowed, discovery = run.out.splitlines()
    assert (run.code, ",true," in allowed, "waiver_granted" in discovery) == (3, True, True)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("value: 3 %", "value: 300 bp"),
        ("value: true", "value: 1"),
        ("value: 1", "value: unknown"),
        ("value: 1", "formula: y"),
        ("all_of: {a: x > 1}", "all_of: {a: x > 1, b: x > 2}"),
        ("formula: x", "formula: x, inputs: {x: {type: number, above: 1}}"),
    ],
)
def test_any_difference_is_undetermined_and_names_the_event(staged, before, after):
    with pytest.raises(Undetermined, match="--event waiver=DATE"):
        staged(before, after).evaluate("r", x=1)


def test_the_answer_has_the_caveats_and_inputs_of_both_sides_and_can_be_replayed(staged):
    rules = staged(
        "formula: x, basis: inferred, note: Old.", "formula: y, basis: inferred, note: New."
    )
    result = rules.evaluate("r", x=1, y=1)
    assert {caveat.text for caveat in result.caveats} == {"r: Old.", "r: New."}
    assert set(result.inputs) == set(rules.inputs("r")) == {"x", "y"}
    assert result.to_dict()["citation"] == result.citation
    assert (result.citation, result.steps[0].kind) == ("Text §1", "event")
    assert "waiver has no date" in result.explain()
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(Undetermined, match="without a caveat"):
        rules.book.on(DAY, strict=True).evaluate("r", x=1, y=1)


def test_each_side_reads_a_bare_number_in_its_own_unit(staged):
    before, after = (f"formula: t < cap, inputs: {{t: {{unit: {u}}}}}" for u in ("s", "minutes"))
    bound = staged(before, after, rule("cap", "value: 90 s")).bind("r")
    assert [outcome(bound, t=t) for t in (1, 2, "2 s", 100)] == [True, Undetermined, True, False]


def test_the_event_may_lie_on_either_side_of_a_later_change(write_book):
    """Only an event that came before the later change leaves `a` at 0 and `b` at 1."""
    base = [rule("a", "value: 0"), rule("b", "value: 0"), rule("same", "formula: a == b")]
    staged = change(AWAITED, rule("a", "value: 1"), rule("b", "value: 1"))
    book = write_book("\n".join(base), staged=staged, later=change("2024-08-01", base[0]))
    assert fwbrules.in_force(book, on="2024-07-31").evaluate("same").value is True
    with pytest.raises(Undetermined):
        fwbrules.in_force(book, on=DAY).evaluate("same")


def test_every_event_is_tried_with_every_other(staged):
    other = change("{event: other, not_before: 2024-06-01}", rule("s", "value: 1"))
    low = rule("low", "formula: r + s < x")
    bound = staged("value: 0", "value: 1", rule("s", "value: 0"), low, other=other).bind("low")
    assert [outcome(bound, x=x) for x in (0, 2, 3)] == [False, Undetermined, True]


def test_an_awaited_repeal_of_a_repealed_rule_leaves_it_not_in_force(write_book):
    repeal = "source: text\neffective: {}\nrepeals: {{r: §2}}".format
    book = write_book(rule("r", "value: 1"), first=repeal("2024-07-01"), again=repeal(AWAITED))
    found = [fwbrules.in_force(book, on=day).bind("r") for day in ("2024-06-30", DAY)]
    assert list(map(outcome, found)) == [Undetermined, NotInForce]


def test_the_fingerprint_covers_both_sides(staged):
    pairs = [("value: 1", "value: 1"), ("value: 2", "value: 1"), ("value: 1", "value: 2")]
    pairs += [("value: 2", "value: 2")]
    assert len({staged(*pair).fingerprint for pair in pairs}) == len(pairs)
    assert len({staged(*pair).fingerprint_of("r") for pair in pairs}) == len(pairs)
    below = (staged("formula: s", "value: 1", rule("s", f"value: {n}")) for n in (1, 2))
    assert len({rules.fingerprint_of("r") for rules in below}) == 2


def test_a_definite_failure_decides_though_the_sides_differ_in_another_condition(staged):
    rules = staged("value: 5", "value: 7", rule("fits", "all_of: {low: x <= r, some: y > 0}"))
    assert [failure.name for failure in rules.evaluate("fits", x=6, y=0).failures] == ["some"]
    assert outcome(rules.bind("fits"), x=6, y=1) is Undetermined
