"""What the JavaScript module offers to a form: an answer's steps, and which inputs to ask for."""

import fwbrules


def test_the_steps_hold_what_each_application_of_a_rule_read(node):
    script = """
    import { evaluate } from "./book.mjs";
    const quote = { liquidity_band: 4, bid: "19.99", ask: "20.01" };
    console.log(JSON.stringify(evaluate("quote_on_tick", "2021-07-30", quote, { explain: true })));
    """
    steps = node(fwbrules.load("mifid"), script)["steps"]
    assert [failure["name"] for failure in steps[-1]["failures"]] == ["ask"]
    tests = [steps[index] for index in steps[-1]["reads"] if steps[index]["derived"]]
    ticks = [steps[n]["text"] for test in tests for n in test["reads"] if steps[n]["derived"]]
    assert [test["text"] for test in tests] == ["true", "false"]
    assert ticks == ["0.01 EUR", "0.02 EUR"]


def test_a_rule_that_is_to_be_entered_is_missing_in_place_of_its_facts(node):
    script = """
    import { missing } from "./book.mjs";
    const ask = (entered) => missing("max_spread", "2021-01-08", {}, { entered });
    console.log(JSON.stringify([ask([]), ask(["liquidity_class"])]));
    """
    facts, shorter = node(fwbrules.load("xetra"), script)
    assert "xlm_10k" in facts
    assert shorter == ["reference_price", "liquidity_class"]
