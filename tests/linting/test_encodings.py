import pytest

import fwbrules


@pytest.mark.parametrize(
    ("encoding", "named"), [("utf-8-sig", False), ("utf-16", True), ("cp1252", True)]
)
def test_a_file_that_is_not_utf_8_is_named(example_book, encoding, named):
    file = example_book / "book.yaml"
    file.write_bytes(f"# Börse\n{file.read_text('utf-8')}".encode(encoding))
    fault = f"{file}:1: is not UTF-8, and is read as {encoding}; save it as UTF-8"
    assert list(map(str, fwbrules.lint(example_book))) == ([fault] if named else [])
