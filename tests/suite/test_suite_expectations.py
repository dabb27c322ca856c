import pytest

from drmax.suite.expectations import Expectation, read_expectations
from drmax.suite.text import InputError

MODELS = ["café.nl", "deep/b.nl", "deep/twin.nl", "other/twin.nl"]
EXPECTED = {"café.nl": Expectation("optimal", -1234.5), "deep/b.nl": Expectation("infeasible")}
CLEAN = "model,objective,status\ncafé,-1234.5,optimal\ndeep/b,,infeasible\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "expected.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_expectations(path, MODELS)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, line_end):
    assert read(CLEAN.replace("\n", line_end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        CLEAN.replace("é", "e\u0301"),
        "sep=;\nmodel;objective;status\ncafé;-1.234,5;\nb;;infeasible",
        "Known, May 2024\n\n,,\nmodel,objective,status,,\n# checked\ncafé,-1234.5\n,,\nb,N/A,infeasible,,\n",
        ',Status,Note,File name,Optimal_Value\n0,Solved,"two\nlines",café.nl,"-1,234.50"\n1,INFEASIBLE,,deep\\b.nl,',
        "name   expected\nCAFÉ   \u22121.2345e3\n./deep/b.nl   infeasible",
        "Known values\ncafé;-1\u00a0234,5\nb;infeasible\n",
        "café,optimal,-1234.5\nb,infeasible",
        CLEAN + CLEAN,
    ],
)
def test_layouts_and_spellings(read, text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("café,1.234", 1.234),
        ("café;1.234\nb;0.5", 1.234),
        ("café;1.234\nb;0,5", 1234),
        ("café;1,234\nb;0,5", 1.234),
        ("café;0,234", 0.234),
        ("café;1,234,567", 1234567),
        ("café;12,5 %", 0.125),
    ],
)
def test_the_other_numbers_tell_the_decimal_mark(read, text, value):
    assert read(text)["café.nl"].objective == value


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("model;objective\ncafé;1,234", "line 2: 1,234 may mean 1.234 or 1234"),
        ("model;objective\ncafé;1.234", "line 2: 1.234 may mean"),
        ("model,objective\ncafé,1,5", "line 2: 3 cells stand under 2 headings"),
        ("model,objective,status\ncafé,1,5", "line 2: '5' is no status"),
        ("café,1,5", "line 1"),
        ("café,1O\nb,2", "line 1"),
        ("café,1\nb,tow", "line 2"),
        ("model,objective\n\ncafé,12..5", "line 3: the objective '12..5' is not a number"),
        ("model,objective\ncafé,1e999", "is not a number"),
        ('model,objective\n"café,1\nb,2', "line 2 opens a quotation mark that is never closed"),
        ('model,objective,note\ncafé,1,"open\nb,2,', "line 2 opens a quotation mark that is never closed"),
        ("model,objective\n,1", "line 2: the model's name is missing"),
        ("model,objective,optimum\ncafé,1,2", "two columns for the objective"),
        ("model,objective\ncafé,1\ncafé.nl,2", "line 3: an earlier line"),
        ("model,objective\ntwin,1", "may be deep/twin.nl or other/twin.nl"),
        ("model,objective\n", "no rows"),
        ("model,colour\ncafé,red", "no header"),
        ("", "no header"),
        (b"PK\3\4\x14\0\0\0 and a workbook's bytes", "save it as CSV"),
    ],
)
def test_an_ambiguous_or_damaged_file_is_refused_with_its_line(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_name_that_begins_with_a_space_is_found_in_the_suites_own_sheet(suite):
    suite.answer(" a.nl", 1)
    suite.run()
    expected = (suite.root / "out.csv").rename(suite.root / "expected.csv")
    assert suite.run("--expect", expected) == 0
    suite.answer(" a.nl", 2)
    assert suite.run("--expect", expected) == 1
