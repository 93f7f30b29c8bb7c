"""A folder gives each of its rows once, or says why it cannot."""

import shutil
from datetime import timedelta

import pytest

from fwbrules.errors import InputError
from fwbrules.tables import Column, open_table
from fwbrules.tables.folders import files_in

pl = pytest.importorskip("polars")

COLUMNS = [Column("a", "number"), Column("day")]


def write(path, *numbers, dtype=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    pl.DataFrame({"a": pl.Series(numbers, dtype=dtype)}).write_parquet(path)
    return path


def read(folder):
    with open_table(folder, COLUMNS) as table:
        return [" ".join(row.values.values()) for row in table], table.warnings


def test_links_are_followed_and_nothing_is_read_twice(tmp_path):
    logs = write(tmp_path / "logs/day=1/q", 1).parents[1]
    (logs / "day=2").symlink_to(write(tmp_path / "disk/old/q", 2).parent)
    (logs / "current").symlink_to("day=1")
    (logs / "day=1/again").symlink_to("q")
    (logs / "day=1/loop").symlink_to(logs)
    (logs / "up").symlink_to("..")
    write(tmp_path / "outside", 3)
    assert read(logs) == (["1 1", "2 2"], [])


@pytest.mark.parametrize("target", ["unmounted", "gone"])
def test_a_broken_link_is_named(tmp_path, target):
    write(tmp_path / "q", 1)
    (tmp_path / "gone").symlink_to(target)
    with pytest.raises(InputError, match="gone: this link leads nowhere"):
        read(tmp_path)


def test_only_hidden_files_of_data_are_named(tmp_path):
    write(tmp_path / "q.parquet", 1)
    (tmp_path / "part-1.parquet").touch()
    for name in ("_SUCCESS", ".q.parquet.crc", "._q.parquet", "_metadata"):
        (tmp_path / name).write_text("x")
    assert read(tmp_path) == (["1"], [])
    write(tmp_path / ".checkpoints/q.parquet", 2)
    write(tmp_path / "_temporary/q.parquet", 3)
    rows, (warning,) = read(tmp_path)
    assert rows == ["1"]
    assert "not read: .checkpoints/q.parquet, _temporary/q.parquet" in warning


@pytest.mark.parametrize("name", ["_late.parquet", "_old/q.parquet"])
def test_a_table_that_only_an_underscore_hides_is_refused(tmp_path, name):
    write(tmp_path / "q.parquet", 1)
    write(tmp_path / name, 2)
    with pytest.raises(InputError, match=f"{name}: a name that begins with _"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("kind", "mark"),
    [
        ("Delta", "_delta_log/0.json"),
        ("Hudi", ".hoodie/x"),
        ("Iceberg", "metadata/v1.metadata.json"),
    ],
)
def test_any_part_of_a_versioned_table_is_refused(tmp_path, kind, mark):
    file = write(tmp_path / "lake/t/data/day=1/q", 1)
    write(tmp_path / "lake/t" / mark, 0)
    (tmp_path / "view").mkdir()
    (tmp_path / "view/link").symlink_to(file)
    for part in (file, *file.parents[:4], tmp_path / "view"):
        with pytest.raises(InputError, match=f"{kind} table"):
            read(part)


def test_a_copy_is_refused_unless_it_is_empty_or_of_another_partition(tmp_path):
    first = write(tmp_path / "day=1/q", 1)
    write(tmp_path / "day=2/q", 1)
    for name in ("none", "nothing"):
        write(tmp_path / name, dtype=pl.Int64)
    assert read(tmp_path)[0] == ["1 1", "1 2"]
    shutil.copy(first, first.with_name("q (1)"))
    with pytest.raises(InputError, match=r"q \(1\): this repeats rows of"):
        read(tmp_path)


def test_each_file_is_read_in_its_own_types(tmp_path):
    write(tmp_path / "1", 0.1, dtype=pl.Float32)
    write(tmp_path / "2", 1.125)
    write(tmp_path / "3", "2,5")
    write(tmp_path / "4", timedelta(seconds=45))
    assert read(tmp_path)[0] == ["0.1", "1.125", "2.5", "45 s"]


def test_evidence_covers_what_a_link_leads_to(cli, tmp_path):
    logs, linked = tmp_path / "logs", tmp_path / "disk/q.parquet"
    logs.mkdir(), linked.parent.mkdir()
    (logs / "march").symlink_to(linked.parent)
    rows = pl.DataFrame({"date": ["2021-03-01"], "liquidity_class": 2, "reference_price": 21})
    rows.write_parquet(linked)
    assert files_in(logs) == [logs / "march/q.parquet"]
    assert cli("check", "xetra", "max_spread", logs, "--evidence", tmp_path / "kept").code == 0
    assert cli("replay", tmp_path / "kept").code == 0
    rows.with_columns(liquidity_class=3).write_parquet(linked)
    replayed = cli("replay", tmp_path / "kept")
    assert "q.parquet is altered" in replayed.out + replayed.err
