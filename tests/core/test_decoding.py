"""Text reads the same in each encoding that the manual lists."""

import io

import pytest

from fwbrules import decoding

ENCODINGS = ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be"]
STARTS = [
    "a,b\n1,2\n",
    "a;b\r\n;;;;;;;\r\n",
    "time,isin,bid\n2021-03-01 08:49:00,DE000EXAMP10,47.4\n",
    '{"a":[{"b":""}]}\n',
    "Börse Frankfurt\r\n\r\nDate;Bid\r\n",
    "Größe;Währung\n",
    "# §80 – x\nrules:\n",
]
ENDS = ["", "Müller", "21,50€,1\n", "§80(1)\n", "1\u00a0000\n", "ÄÖÜ\n"]


def read(data):
    return decoding.open_text(io.BytesIO(data)).read()


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_short_text_is_never_garbled(encoding):
    for text in (start + end for start in STARTS for end in ENDS):
        assert decoding.decode(text.encode(encoding)) == text
        assert read(text.encode(encoding)) == text.replace("\r\n", "\n")


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("before", [2**15 - 1, 2**16 - 1, 2**17 + 2])
def test_the_first_letter_outside_ascii_may_come_anywhere(encoding, before):
    text = ("isin;name\n" * before)[:before] + "€€ Müller\n" + "isin;name\n" * 9_000
    assert read(text.encode(encoding)) == text


@pytest.mark.parametrize("text", ["a\x01b\n1\x012\n", "a,b\n1,2\n\x1a", "a\x01b\n1\x01ü\n"])
def test_control_characters_do_not_keep_text_from_being_read(text):
    assert read(text.encode()) == text
