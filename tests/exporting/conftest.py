import json
import shutil
import subprocess

import pytest

import fwbrules
from fwbrules.exporting import javascript
from fwbrules.values.literals import for_json

ASKING = """
import { readFileSync } from "node:fs";
import { evaluate, missing } from "./book.mjs";
const ask = (work, { rule, on, inputs, ...options }) => {
  try { return work(rule, on, inputs, options); } catch (error) { return error.name; }
};
const questions = JSON.parse(readFileSync(0, "utf8"));
console.log(JSON.stringify(questions.map((each) => [ask(evaluate, each), ask(missing, each)])));
"""
KINDS = ("InputError", "Undetermined", "NotInForce", "RulebookError")
OF_A_FAILURE = ("name", "citation", "formula", "reason", "actual", "limit", "unit")


def in_python(book, rule, on, inputs, **options):
    def answer():
        result = book.on(on, **options).evaluate(rule, **inputs)
        return {
            "value": for_json(result.value),
            **{key: getattr(result, key) for key in ("passed", "unit", "text", "citation")},
            "failures": [{key: f.to_dict()[key] for key in OF_A_FAILURE} for f in result.failures],
            "caveats": [caveat._asdict() for caveat in result.caveats],
        }

    for work in (answer, lambda: list(book.on(on, **options).missing(rule, **inputs))):
        try:
            yield work()
        except fwbrules.Error as error:
            yield next(kind for kind in KINDS if isinstance(error, getattr(fwbrules, kind)))


@pytest.fixture
def node(tmp_path):
    """Runs a script beside `book.mjs`, and gives the JSON that it prints."""
    if not shutil.which("node"):
        pytest.skip("needs Node")

    def run(book, script, given=None, only=()):
        (tmp_path / "book.mjs").write_text(javascript(book, only=only), encoding="ascii")
        (tmp_path / "ask.mjs").write_text(script, encoding="utf-8")
        command, text = ["node", tmp_path / "ask.mjs"], json.dumps(given)
        done = subprocess.run(command, input=text, capture_output=True, encoding="utf-8")
        assert done.returncode == 0, done.stderr[-2000:]
        return json.loads(done.stdout)

    return run


@pytest.fixture
def agreeing(node):
    """Asks Node and Python the same questions, and gives the answers, which must be the same."""

    def ask(book, questions):
        answers = node(book, ASKING, questions)
        for question, (answer, missing) in zip(questions, answers, strict=True):
            if answer == "Unsupported":
                rule = question["rule"]
                read = {rule}.union(*(v.dependencies(rule) for v in book.every_version()))
                assert any("procedure" in t.written for t in book.texts if t.id in read), question
                continue
            if isinstance(answer, dict):
                del answer["cells"], answer["assumed"]
                for failure in answer["failures"]:
                    del failure["parts"]
            assert [answer, missing] == list(in_python(book, **question)), question
        return [answer for answer, _ in answers]

    return ask
