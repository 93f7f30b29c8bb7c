import json


def test_the_timeline_says_what_each_source_did(cli, example_book):
    assert cli("history", example_book).out.endswith(
        "From 2024-03-01: Notice 7/24\n"
        "  Announced on 2024-02-12\n"
        "  new: record_retention\n"
        "  changed: max_spread\n"
        "  repealed: phone_desk\n"
    )


def test_a_rule_shows_its_first_text_and_then_what_changed(cli, example_book):
    first, second = cli("history", example_book, "max_spread").out.split("From 2024-03-01: ")
    assert "2 ≥ 5.00 EUR 2.5 %" in " ".join(first.split())
    assert second.startswith("Notice 7/24, no. 1\n")
    assert "2 from 5.00 EUR 2.5 % 2 % stricter" in " ".join(second.split())


def test_json_has_each_version_as_a_change(cli, example_book):
    data = json.loads(cli("history", example_book, "phone_desk", "--format", "json").out)
    assert [(c["day"], c["change"], c["citation"]) for c in data["changes"]] == [
        ("2023-01-02", "added", "Quoting Handbook §6"),
        ("2024-03-01", "repealed", "Notice 7/24, no. 3"),
    ]


def test_an_event_is_open_until_it_is_dated(cli):
    assert "Events still open\n=================\nwaiver_granted" in cli("history", "fwb").out
    dated = cli("history", "fwb", "--event", "waiver_granted=2016-01-04").out
    assert "still open" not in dated
    assert dated.index("From 2015-12-03") < dated.index("From 2016-01-04, after the event")


def test_an_unknown_text_that_is_given_became_known(cli):
    assert "  became known: reporting_inside_information\n" in cli("history", "fwb").out


def test_an_undated_book_has_a_history(cli):
    assert "\nUndated: " in cli("history", "stuttgart").out


def test_a_misspelt_rule_is_bad_usage(cli):
    run = cli("history", "xetra", "max_sprad")
    assert run.code == 2
    assert "did you mean 'max_spread'" in run.err
