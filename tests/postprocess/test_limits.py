"""Files past the limits, and damaged ones, get one clear message."""

import gzip
import io
import lzma
import tarfile

import pytest

from bbob_arena.postprocess.read import limits
from bbob_arena.postprocess.read.compare import Scope, open_rivals
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named
from workbooks import edited, ods_of, xls, xlsx

SCOPE = Scope(suite_named("bbob").info, (10,), range(1, 25))
TABLE = b"F,GWO\nF1,4.5\n"
INDEX = "funcId = 1, DIM = 10, algId = 'a'\n%\na.dat, 1:1|5.0e+00\n"
REPEATED = (
    '<table:table-row table:number-rows-repeated="4000"><table:table-cell office:value="1" '
    'table:number-columns-repeated="1000" office:value-type="float"/></table:table-row>'
)


def refused(path, reason):
    with pytest.raises(InputError, match=reason), open_rivals([path], "bbob", None, SCOPE):
        pass


def tar_of(member):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:gz") as tar:
        tar.addfile(tarfile.TarInfo(member), io.BytesIO())
    return data.getvalue()


def rows(header, row, count):
    return "\n".join([header, *map(row.format, range(count))]).encode()


FILES = {
    "bomb.gz": (lambda: gzip.compress(b"1" * limits.MIB) * 3000, "unpacks to more than 64 MiB"),
    "bomb.xz": (lambda: lzma.compress(b"1" * limits.MIB) * 3000, "unpacks to more than 64 MiB"),
    "twice.gz": (lambda: gzip.compress(gzip.compress(TABLE)), "packed more than once"),
    "cut.csv.gz": (lambda: gzip.compress(TABLE)[:-5], "truncated or damaged"),
    "tar.gz": (lambda: tar_of("a/" * 1500 + "a.info"), "more than 50 deep"),
    "line.csv": (lambda: b"1," * limits.MOST_LINE, "a line of more than"),
    "lines.csv": (lambda: b"1,2\n" * 600_000, "more than 320,000 lines"),
    "columns.csv": (lambda: TABLE + b"1," * 20_000, "more than 16,384 columns"),
    "rivals.csv": (lambda: rows("algorithm,F1", "A{}x,1", 101), "more than 100 algorithms"),
    "blocks.csv": (lambda: rows("F,A", "D = {}\nF1,1", 5001), "more than 5,000 blocks"),
    "dashes.csv": (lambda: b"-" * 900 + b"x", "no table with rows of numbers"),
    "braces.tex": (lambda: b"a & b \\\\\n" + b"{" * 5000, "more than 50 deep"),
    "span.tex": (lambda: rb"a & \multicolumn{999999999}{c}{b} \\", "more than 16,384 columns"),
    "open.tex": (lambda: rb"\begin{tabular}{ll} a & b", "has no end"),
    "repeated.ods": (lambda: ods_of({"a": REPEATED}), r"more than [\d,]+ cells"),
    "cut.xls": (lambda: xls({"a": [[1]]})[:1500], "damaged"),
    "corners.xlsx": (
        lambda: edited(xlsx({"a": [[1], [2]]}), b'r="A2"', b'r="XFD1048576"'),
        "stray cell",
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_refused_for_its_cause(tmp_path, name):
    content, reason = FILES[name]
    (tmp_path / name).write_bytes(content())
    refused(tmp_path / name, reason)


@pytest.mark.parametrize(
    "name, most", [("paper.csv", 64), ("a.dat", 128), ("a.info", 2), ("IOHprofiler_f1.json", 16)]
)
def test_a_file_one_byte_too_large_is_refused(tmp_path, name, most):
    (tmp_path / "a.info").write_text(INDEX)
    with (tmp_path / name).open("wb") as file:
        file.truncate(most * limits.MIB + 1)
    refused(tmp_path / ("a.info" if name == "a.dat" else name), f"larger than {most} MiB")


@pytest.mark.parametrize(
    "limit, noun", [("blocks.layouts.MOST_RESULTS", "results"), ("headings.MOST_NAMES", "names")]
)
def test_what_a_table_holds_is_limited(tmp_path, monkeypatch, limit, noun):
    monkeypatch.setattr(f"bbob_arena.postprocess.read.quoted.{limit}", 20)
    (tmp_path / "paper.csv").write_bytes(rows("algorithm,F1", "A{}x,1", 30))
    refused(tmp_path / "paper.csv", f"more than 20 {noun}")


def test_deep_brackets_in_an_index_are_damage(tmp_path):
    (tmp_path / "IOHprofiler_f1.json").write_text("[" * 200_000)
    refused(tmp_path, "nested too deeply")


def test_folders_may_be_as_deep_as_the_limit(tmp_path):
    deepest = tmp_path.joinpath(*"a" * limits.MOST_DEPTH)
    deepest.mkdir(parents=True)
    (deepest / "file").touch()
    assert limits.files_below(tmp_path) == [deepest / "file"]
    (deepest / "a").mkdir()
    refused(tmp_path, "more than 50 deep")
