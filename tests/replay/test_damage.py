"""Whatever happened to a record, a pack or an index, the reader says so and does not crash."""

import contextlib
import copy
import io
import json
from hashlib import sha256
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fwbrules
from fwbrules.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
RECORD = (
    fwbrules.in_force(EXAMPLES / "example-book", on="2024-06-03")
    .evaluate("valid_quote", tier=1, reference_price="21.50", bid="21.20", ask="21.40", size=200)
    .to_dict()
)
WORDS = st.sampled_from(
    ["", ".", "1/0", "1/3", "\0", "\ud800", "xetra", "default", "exact", "x" * 999]
)
JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | WORDS,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(WORDS, inner, max_size=2),
    max_leaves=3,
)


def run(*words):
    with contextlib.redirect_stderr(io.StringIO()) as err, contextlib.redirect_stdout(err):
        code = main([str(word) for word in words])
    assert code in (0, 1, 2, 3), err.getvalue()
    return code


def damaged(data, content):
    """One value, at any depth, replaced or left out."""
    content = parent = copy.deepcopy(content)
    while True:
        key = data.draw(
            st.sampled_from(list(parent) if type(parent) is dict else range(len(parent)))
        )
        if not (parent[key] and isinstance(parent[key], dict | list) and data.draw(st.booleans())):
            break
        parent = parent[key]
    if data.draw(st.booleans()):
        parent[key] = data.draw(JUNK)
    else:
        del parent[key]
    return content


def garbled(data, original):
    start = data.draw(st.integers(0, len(original)))
    end = data.draw(st.sampled_from([start, start + 1, len(original)]))
    return original[:start] + data.draw(st.binary(max_size=3)) + original[end:]


@pytest.fixture(scope="module")
def evidence(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damage") / "evidence"
    book, quotes = EXAMPLES / "example-book", EXAMPLES / "audit/quotes.csv"
    run("check", book, "valid_quote", quotes, "--evidence", folder)
    return folder


@given(data=st.data())
def test_a_damaged_record_is_the_same_only_if_its_answer_is(data):
    record = damaged(data, RECORD)
    with contextlib.suppress(fwbrules.Error):
        again = fwbrules.replay(record)
        assert str(again)
        if again.same:
            assert (record["value"], record["failures"][0]["name"]) == (False, "size")


@given(data=st.data())
def test_a_damaged_file_of_records(evidence, data):
    (path := evidence.with_name("records.json")).write_bytes(
        garbled(data, (evidence / "results.json").read_bytes())
        if data.draw(st.booleans())
        else json.dumps(damaged(data, {"line": 2, **RECORD})).encode()
    )
    run("replay", path, "--format", data.draw(st.sampled_from(["text", "json"])))


@given(data=st.data())
def test_a_garbled_pack_is_refused_or_unchanged(evidence, data):
    original = evidence / "book.fwbook"
    (path := evidence.with_name("a.fwbook")).write_bytes(garbled(data, original.read_bytes()))
    with contextlib.suppress(fwbrules.RulebookError):
        fwbrules.load(path)
        assert json.loads(path.read_bytes()) == json.loads(original.read_bytes())


@given(data=st.data())
def test_a_damaged_pack_with_a_right_digest(evidence, data):
    pack = damaged(data, json.loads((evidence / "book.fwbook").read_bytes()))
    pack["sha256"] = sha256(json.dumps([pack.get("name"), pack.get("files")]).encode()).hexdigest()
    (path := evidence.with_name("b.fwbook")).write_text(json.dumps(pack))
    run("pack", path, "-o", path.with_name("c.fwbook"))


@given(data=st.data())
def test_a_damaged_index(evidence, data):
    original = (index := evidence / "evidence.json").read_bytes()
    try:
        index.write_text(json.dumps(damaged(data, json.loads(original))))
        run("replay", evidence)
    finally:
        index.write_bytes(original)
