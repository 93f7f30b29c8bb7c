"""Files as databases, Spark, kdb+, LibreOffice and XlsxWriter write them."""

import bz2
import datetime as dt
import gzip
import io
import lzma
import os
import shutil
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest

from fwbrules.errors import InputError
from fwbrules.tables import Column, TableOptions, open_table

TIME = Column("time", "datetime", required=True)
DELAY = Column("delay", "number", unit="s")
A, B = Column("a", "number"), Column("b", "number")
SWITCH = "POLARS_IGNORE_TIMEZONE_PARSE_ERROR"
INSTANT = dt.datetime(2021, 3, 1, 7, 49, 10, tzinfo=dt.UTC)


def values(given, *columns, **options):
    with open_table(given, columns, TableOptions(**options)) as table:
        return [row.error.message if row.error else row.values for row in table]


@pytest.fixture
def pa():
    pytest.importorskip("polars")
    pytest.importorskip("pyarrow.parquet")
    return pytest.importorskip("pyarrow")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1614584950", "2021-03-01T07:49:10.0+00:00"),
        ("1614584950.25", "2021-03-01T07:49:10.25+00:00"),
        ("1614584950250", "2021-03-01T07:49:10.250+00:00"),
        ("1614584950250001", "2021-03-01T07:49:10.250001+00:00"),
        ("1614584950250000001", "2021-03-01T07:49:10.250000001+00:00"),
        ("2021.03.01D08:49:10.000000001", "2021-03-01T08:49:10.000000001"),
        ("20210301-07:49:10.250", "2021-03-01T07:49:10.250+00:00"),
        ("20210301-07:49:10.250000000001", "2021-03-01T07:49:10.250000000001+00:00"),
    ],
)
def test_a_time_is_read_as_machines_write_it(read, text, expected):
    assert read(f"time\n{text}\n", TIME).rows == [{"time": expected}]


@pytest.mark.parametrize("text", ["2021030108", "202103010849", "34200.017", "1.61458E+18"])
def test_other_digits_are_no_count_from_the_epoch(read, text):
    assert "time must be a date" in read(f"time\n{text}\n", TIME).rows[0]


@pytest.mark.parametrize(
    "content",
    [
        "date,time\n2021-03-14,08:49:10\n",
        "Time;Handelstag\n8:49:10;14.03.2021\n",
        "date,time\n3/14/2021,8:49:10 AM\n",
        "date,time\n2021.03.14,0D08:49:10\n",
        "date,time\n2021-03-14 00:00:00.000,08:49:10\n",
        "date,time\n2020-01-01,2021-03-14T08:49:10\n",
    ],
)
def test_day_and_time_may_stand_in_two_columns(read, content):
    assert read(content, TIME).rows == [{"time": "2021-03-14T08:49:10"}]


def test_a_time_of_day_gets_no_day_that_is_missing_or_ambiguous(read):
    first, second = read("date,time\n,08:49:10\n03/04/2021,08:49:10\n", TIME).rows
    assert "must be a date" in first
    assert "is ambiguous" in second


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("00:01:01", "61"), ("0 days 00:00:45.500", "45.500"), ("1D00:00:00.000", "86400.000")],
)
def test_a_duration_is_read_as_a_clock_shows_it(read, text, seconds):
    assert read(f"delay\n{text}\n", DELAY).rows == [{"delay": f"{seconds} s"}]


def test_a_clock_needs_three_parts_and_a_column_of_durations(read):
    (row,) = read("delay,a\n01:30,00:00:45\n", DELAY, A).rows
    assert "delay must be a length of time" in row
    assert "a must be a number" in row


@pytest.mark.parametrize("zone", ["+05:30", "-03:00", "Z", "INT96"])
def test_parquet_keeps_its_instants(pa, tmp_path, monkeypatch, zone):
    monkeypatch.delenv(SWITCH, raising=False)
    is_old = zone == "INT96"
    table = pa.table({"time": pa.array([INSTANT], pa.timestamp("us", "UTC" if is_old else zone))})
    old = {"use_deprecated_int96_timestamps": is_old, "store_schema": not is_old}
    pa.parquet.write_table(table, tmp_path / "q", **old)
    (row,) = values(tmp_path / "q", TIME)
    assert dt.datetime.fromisoformat(row["time"]) == INSTANT
    assert SWITCH not in os.environ


@pytest.mark.parametrize("writer", ["new_file", "new_stream", None])
def test_arrow_keeps_its_instants(pa, tmp_path, monkeypatch, writer):
    monkeypatch.delenv(SWITCH, raising=False)
    table = pa.table({"time": pa.array([INSTANT], pa.timestamp("us", "+05:30"))})
    if writer:
        with getattr(pa.ipc, writer)(tmp_path / "q.arrow", table.schema) as file:
            file.write_table(table)
    (row,) = values(tmp_path / "q.arrow" if writer else table, TIME)
    assert dt.datetime.fromisoformat(row["time"]) == INSTANT


def test_a_time_without_a_zone_gains_none(pa):
    table = pa.table({"time": [INSTANT.replace(tzinfo=None)]})
    assert values(table, TIME) == [{"time": "2021-03-01T07:49:10.000000"}]


@pytest.mark.parametrize("form", ["table", "batch", "reader", "file", "stream", "pandas"])
def test_arrow_is_read_in_each_form(pa, tmp_path, form):
    given = table = pa.table(
        {
            "date": [INSTANT.date()] * 2,
            "time": [dt.time(8, 0, 0, 250_000)] * 2,
            "delay": [dt.timedelta(seconds=1.125), None],
            "isin": [b"DE000EXAMP10", None],
            "id": [b"\xff", b"\xfe"],
        }
    )
    if form in ("file", "stream"):
        given = tmp_path / "q"
        with getattr(pa.ipc, f"new_{form}")(given, table.schema) as writer:
            writer.write(table)
    elif form == "pandas":
        given = table.drop(["isin"]).append_column("isin", [["DE000EXAMP10", None]]).to_pandas()
    elif form != "table":
        given = table.to_reader() if form == "reader" else table.to_batches()[0]
    first, second = values(given, TIME, DELAY, Column("isin"))
    assert dt.datetime.fromisoformat(first["time"]) == dt.datetime(2021, 3, 1, 8, 0, 0, 250_000)
    assert (first["delay"], first["isin"], list(second)) == ("1.125 s", "DE000EXAMP10", ["time"])


def test_a_partitioned_folder_keeps_the_columns_in_its_names(pa, tmp_path):
    table = pa.table({"a": [1, 2, 3], "account": ["M", "P/1", None]})
    pa.parquet.write_to_dataset(table, tmp_path, ["account"])
    (tmp_path / "_SUCCESS").touch()
    first, *others = values(tmp_path, A, Column("account"))
    assert [first, *others] == [
        {"a": "1", "account": "M"},
        {"a": "2", "account": "P/1"},
        {"a": "3"},
    ]
    assert values(*(tmp_path / "account=M").iterdir(), A, Column("account")) == [first]


def test_a_partition_of_text_is_not_lost(tmp_path):
    (path := tmp_path / "account=P" / "q.csv").parent.mkdir()
    path.write_text("a\n1\n")
    with pytest.raises(InputError, match="account from the name of a folder"):
        values(path, A, Column("account"))
    assert values(path, A, Column("account"), columns={"account": ""}) == [{"a": "1"}]
    with pytest.raises(InputError, match=r"q\.csv in it is not Parquet"):
        values(tmp_path, A)


def xlsx(rows, number_format="General", replacing=()):
    book, saved, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.active["A2"].number_format = number_format
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode().replace("<v />", "<v></v>").replace("<v/>", "<v></v>")
            for pair in replacing:
                text = text.replace(*pair)
            new.writestr(name, text)
    return changed.getvalue()


@pytest.mark.parametrize(
    ("number_format", "expected"),
    [
        ('0.0"%"', "1.5 %"),
        (r"0.0\%", "1.5 %"),
        ('General" bp"', "1.5 bp"),
        (r"#,##0.00\ [$€-407];[Red]\-#,##0.00\ [$€-407]", "1.5 EUR"),
        (r'_-* #,##0.00\ "€"_-;\-* #,##0.00\ "€"_-;_-* "-"??\ "€"_-;_-@_-', "1.5 EUR"),
        ("[$CHF] 0.00", "1.5 CHF"),
        ('"$"#,##0.00', "1.5 USD"),
        ('#,##0.0,,"Mio"', "1.5"),
        ('"LC"0', "1.5"),
        ('"yes";;"no"', "1.5"),
        ("0.00E+00", "1.5"),
        ("# ?/?", "1.5"),
        ("[$-407]0.00_)", "1.5"),
        ("@", "1.5"),
        ('0.0" Mio €"', None),
    ],
)
def test_a_cell_has_the_unit_that_its_format_shows(read, number_format, expected):
    rows = read(xlsx([["a"], [1.5]], number_format), A).rows
    assert rows == [{"a": expected} if expected else "2: a must be a number (got 1.5 Mio €)"]


def test_formulas_that_were_all_saved_as_0_spoil_the_columns_that_are_read(read):
    book = xlsx([["a", "b"], [350, "=A2-50"]], replacing=[("<v></v>", "<v>0</v>")])
    assert "b is a formula with no saved result" in read(book, A, B).rows[0]
    assert read(book, A).rows == [{"a": "350"}]


@pytest.mark.parametrize(
    "sign", [("1+1</f><v>0", "1+1</f><v>2"), ('fullCalcOnLoad="1"', 'fullCalcOnLoad="0"')]
)
def test_a_formula_that_was_computed_may_be_0(read, sign):
    book = xlsx([["a", "b"], ["=1-1", "=1+1"]], replacing=[("<v></v>", "<v>0</v>"), sign])
    assert read(book, A).rows == [{"a": "0"}]


def test_a_name_that_was_never_computed_may_be_that_of_a_missing_column(read):
    book = xlsx([["a", "=Z9"], [1, 2]])
    with pytest.raises(InputError, match="no saved result"):
        read(book, A, B)
    assert read(book, A).rows == [{"a": "1"}]


def test_a_strict_workbook_reads_as_the_usual_kind(read):
    usual, strict = "schemas.openxmlformats.org/{}/2006/", "purl.oclc.org/ooxml/{}/"
    names = [(usual.format(n), strict.format(n)) for n in ("spreadsheetml", "officeDocument")]
    assert read(xlsx([["a"], [0.93]], "0%", names), A).rows == [{"a": "93 %"}]


def cell(shown="", kind="string", more="", **value):
    stored = "".join(f' o:{name.replace("_", "-")}="{text}"' for name, text in value.items())
    return f'<t:table-cell o:value-type="{kind}"{stored} {more}><x:p>{shown}</x:p></t:table-cell>'


def row(*cells, times=1):
    return f'<t:table-row t:number-rows-repeated="{times}">{"".join(cells)}</t:table-row>'


def ods(**sheets):
    spaces = {"o": "office", "s": "style", "t": "table", "x": "text"}
    head = " ".join(
        f'xmlns:{key}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for key, name in spaces.items()
    )
    style = '<s:style s:name="hidden"><s:table-properties t:display="false"/></s:style>'
    body = "".join(
        f'<t:table t:name="{name}" t:style-name="{name}">{rows}</t:table>'
        for name, rows in sheets.items()
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", f"<o:document {head}>{style}{body}</o:document>")
    return saved.getvalue()


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (cell("1.234,57", "float", value=1234.567), "1234.567"),
        (cell("93%", "percentage", value=0.93), "93 %"),
        (cell("1,5 bp", "float", value=1.5), "1.5 bp"),
        (cell("21,50 €", "currency", value=21.5, currency="EUR"), "21.5 EUR"),
        (cell("01.03.21", "date", date_value="2021-03-01T00:00:00"), "2021-03-01"),
        (cell("08:49", "date", date_value="2021-03-01T08:49:10.25"), "2021-03-01T08:49:10.25"),
        (cell("00:45", "time", time_value="PT00H00M45S"), "00:00:45"),
        (cell("WAHR", "boolean", boolean_value="true"), "true"),
        (cell("#DIV/0!", "float", value=0), "#DIV/0!"),
        (cell("Prime<x:s/> <x:span>Standard</x:span>"), "Prime Standard"),
    ],
)
def test_a_cell_of_opendocument_means_what_it_shows(read, given, expected):
    assert read(ods(one=row(cell("a")) + row(given)), Column("a")).rows == [{"a": expected}]


def test_opendocument_repeats_rows_and_cells_and_hides_sheets(read):
    gap = '<t:table-cell t:number-columns-repeated="16000"/>'
    twice = cell("1", "float", 't:number-columns-repeated="2"', value=1)
    names, formula = row(cell("a"), cell("b"), gap), '<t:table-cell t:formula="of:=1"/>'
    rows = names + row(twice, gap, times=2) + row(gap, times=10**6) + row(formula)
    book = ods(hidden=names + row(cell("7")), shown=rows)
    *same, last = read(book, A, B).rows
    assert same == [{"a": "1", "b": "1"}] * 2
    assert last.startswith("1000004: a is a formula with no saved result")
    assert read(book, A, sheet="hidden").rows == [{"a": "7"}]


@pytest.mark.parametrize(
    "endless",
    [row(cell("1"), times=10**9), row(cell("1", more='t:number-columns-repeated="99999"'))],
)
def test_endless_repeats_are_refused(read, endless):
    with pytest.raises(InputError, match="more than"):
        read(ods(one=row(cell("a")) + endless), A, B)


def test_a_temporary_file_without_room_names_its_folder(tmp_path):
    (tmp_path / "q.gz").write_bytes(gzip.compress(b"a\n" + b"1\n" * 2**22))
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**22, limits[1]))
    try:
        with pytest.raises(InputError, match=r"fwbrules-\w+: cannot write a temporary file"):
            values(tmp_path / "q.gz", A)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


ACCOUNT = Column("account")


def test_a_merged_cell_of_xlsx_holds_for_every_row_that_it_covers(read):
    book = openpyxl.Workbook()
    for cells in (["Trades"], ["a", "account"], [1, "P"], [2], [3, "M"], [], [4]):
        book.active.append(cells)
    for cells in ("A1:B1", "B3:B4", "A5:A6", "B5:B6"):  # rows 5 and 6 show as one
        book.active.merge_cells(cells)
    book.save(saved := io.BytesIO())
    rows = read(saved.getvalue(), A, ACCOUNT).rows
    assert [tuple(row.values()) for row in rows] == [("1", "P"), ("2", "P"), ("3", "M"), ("4",)]


def test_a_merged_cell_of_opendocument_holds_for_every_row_that_it_covers(read):
    merged, covered = cell("P", more='t:number-rows-spanned="3"'), "<t:covered-table-cell/>"
    rows = row(merged, cell("1")) + row(covered, cell("2"), times=2) + row(cell(), cell("3"))
    rows = read(ods(one=row(cell("account"), cell("a")) + rows), A, ACCOUNT).rows
    assert [row.get("account") for row in rows] == ["P", "P", "P", None]


@pytest.mark.parametrize(
    ("stored", "seconds"), [("PT11H20M5S", "40805"), ("PT2M", "120"), ("P1DT0.5S", "86400.5")]
)
def test_a_time_of_opendocument_needs_no_leading_zeros(read, stored, seconds):
    book = ods(one=row(cell("delay")) + row(cell("0:00", "time", time_value=stored)))
    assert read(book, DELAY).rows == [{"delay": f"{seconds} s"}]


@pytest.mark.parametrize("seconds", [[108], [0.25, 61.5], [45, 100_000]])
def test_a_share_of_a_day_is_not_seconds(read, seconds):
    days = [[each / 86_400] for each in seconds]
    with pytest.raises(InputError, match=r"delay seems to hold shares of a day.*'delay \(s\)'"):
        read(xlsx([["delay"], *days]), DELAY)
    first = read(xlsx([["delay"], *days[:1]], "[h]:mm:ss.00"), DELAY).rows[0]
    assert float(first["delay"].removesuffix(" s")) == seconds[0]


@pytest.mark.parametrize(
    "rows", [[["delay"], [0.5], [45]], [["delay"], [0.012]], [["delay (s)"], [0.5]]]
)
def test_small_numbers_of_seconds_stay_seconds(read, rows):
    assert read(xlsx(rows), DELAY).rows[0]["delay"].removesuffix(" s") == str(rows[1][0])


def test_escapes_in_a_workbook_are_undone(read):
    book = xlsx([["account"], ["@"]], replacing=[(">@<", ">_x005F_x0041_ _x0041_<")])
    assert read(book, ACCOUNT).rows == [{"account": "_x0041_ A"}]


@pytest.mark.parametrize("form", ["table", "file"])
def test_an_interval_of_arrow_is_a_duration_unless_it_counts_months(pa, tmp_path, form):
    def delays(*lengths):
        given = table = pa.table({"delay": [pa.MonthDayNano(length) for length in lengths]})
        if form == "file":
            with pa.ipc.new_file(given := tmp_path / "q", table.schema) as writer:
                writer.write(table)
        return values(given, DELAY)

    assert delays([0, 1, 1_500_000_000]) == [{"delay": "86401.5 s"}]
    first, second = delays([0, 0, 10**9], [1, 0, 0])
    assert (first, second[:22]) == ({"delay": "1 s"}, "delay must be a number")


def test_an_interval_of_parquet_is_a_duration(pa, tmp_path):
    # PyArrow cannot write one, so its 12 bytes get their mark in place of the field's id.
    field = pa.field("delay", pa.binary(12), metadata={"PARQUET:field_id": "21"})
    table = pa.table(
        [[struct.pack("<III", 0, 1, 250), None], [1, 2]], pa.schema([field, ("a", pa.int8())])
    )
    pa.parquet.write_table(table, path := tmp_path / "q", store_schema=False)
    path.write_bytes(path.read_bytes().replace(b"delay\x55\x2a", b"delay\x25\x2a"))
    assert values(path, DELAY, A) == [{"delay": "86400.25 s", "a": "1"}, {"a": "2"}]


def test_reading_an_offset_leaves_polars_as_strict_about_zones_as_it_was(pa, tmp_path):
    pl = pytest.importorskip("polars")
    table = pa.table({"time": pa.array([INSTANT], pa.timestamp("us", "+05:30"))})
    pa.parquet.write_table(table, tmp_path / "q")
    assert values(tmp_path / "q", TIME) == values(table, TIME)
    with pytest.raises(pl.exceptions.ComputeError):
        pl.Series([INSTANT]).dt.convert_time_zone("Europe/Frankfurt")


def test_a_date_and_a_duration_since_midnight_are_a_time(pa, read):
    table = pa.table({"date": [INSTANT.date()], "time": [dt.timedelta(hours=8, seconds=1.5)]})
    from_pandas = read("date,time\n2021-03-01,0 days 08:00:01.5\n", TIME).rows
    assert values(table, TIME) == from_pandas == [{"time": "2021-03-01T08:00:01.5"}]


def test_a_zone_is_given_to_the_times_that_state_none(read):
    times = ["2021-07-01 23:30", "2021-07-01 23:30Z", "2021-07-01", "2021-10-31 01:30"]
    *rows, doubled = read("\n".join(["time", *times]), TIME, timezone="Europe/London").rows
    assert [row["time"][10:] for row in rows] == ["T23:30:00+01:00", "T23:30:00+00:00", ""]
    assert "where the clocks change" in doubled


@pytest.mark.parametrize("packing", [gzip, bz2, lzma])
def test_a_packed_file_is_read_unless_it_is_cut_short(read, packing):
    packed = packing.compress(b"a\n1\n")
    assert read(packed, A).rows == [{"a": "1"}]
    with pytest.raises(InputError, match="damaged or cut short"):
        read(packed[:-9], A)


def test_other_packings_are_to_be_unpacked(read, tmp_path):
    (tmp_path / "q.csv").write_text("a\n1\n")
    archives = (
        shutil.make_archive(tmp_path / "all", kind, tmp_path, "q.csv") for kind in ("zip", "gztar")
    )
    for content in (b"\x04\x22\x4d\x18....", *(Path(name).read_bytes() for name in archives)):
        with pytest.raises(InputError, match="unpack it first"):
            read(content, A)


@pytest.mark.parametrize("cell", ["PT160S", "P0DT0H2M40S"])
def test_a_duration_is_read_as_polars_and_pandas_write_it_to_json(read, cell):
    delay = Column("delay", "number", unit="s")
    assert read(f'{{"delay": "{cell}"}}', delay).rows == [{"delay": "160 s"}]
    assert "must be a length of time" in read('{"delay": "P1M"}', delay).rows[0]


def test_json_by_columns_is_told_how_to_save_it(read):
    with pytest.raises(InputError, match='orient="records"'):
        read('{"a": {"0": 1, "1": 2}}', Column("a", "number"))
