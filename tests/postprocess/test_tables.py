"""Tables of other people's results: read rightly, or refused with the line and the fix."""

import csv
import io
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bbob_arena
from bbob_arena.postprocess.read.quoted import table
from bbob_arena.postprocess.read.quoted.numerals import Notation
from bbob_arena.postprocess.read.solver import Mean
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named
from bbob_arena.suites.suite import SuiteInfo

BBOB = suite_named("bbob").info
DESIGNS = suite_named("engineering").info
BIASES = {f: 100.0 * f for f in (1, *range(3, 31))}
CEC = SuiteInfo(
    "cec2017", {f: f"Title {f}" for f in BIASES}, (10, 30), (1,), biases=BIASES, competition=2017
)


@pytest.fixture(scope="module")
def rivals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")

    def rivals(text, suite=BBOB, dimensions=(10,), name="paper.csv"):
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return table.read(folder / name, suite, dimensions, list(suite.functions), name)

    return rivals


def numbers(rivals):
    """By label, function and dimension: a mean with its deviation, or a list of runs."""
    return {
        (rival.label, *cell): result[:2] if isinstance(result, Mean) else result.values[0].tolist()
        for rival in rivals
        for cell, result in rival.quoted.items()
    }


MEANS = {
    ("GWO", 1, 10): (4.5, 0.3),
    ("SD-PSO", 1, 10): (123, 0.02),
    ("GWO", 3, 10): (0.0123, 0),
    ("SD-PSO", 3, 10): (7, 1.5),
}
ROWS = "F1,4.5,0.3,123,0.02\nF3,0.0123,0,7,1.5\n"
LAYOUTS = {
    "one header": "Function,GWO mean,GWO std,SD-PSO mean,SD-PSO std\n" + ROWS,
    "words first": "f,mean_GWO,sd_GWO,Mean (SD-PSO),Std. Dev. (SD-PSO)\n" + ROWS,
    "bare std": "No.,GWO,Std,SD-PSO,Std\n" + ROWS,
    "merged": "Table 2: errors, 51 runs\n\nFunc.,GWO,,SD-PSO,\n,Mean,Std,Mean,Std\n" + ROWS,
    "merged, no corner": ",GWO,,SD-PSO\nFunction,Ave,SD,Ave,SD\n" + ROWS + "+/=/-,1/0/1,,,\n",
    "statistics above": ",Mean,,Std,\n,GWO,SD-PSO,GWO,SD-PSO\n1,4.5,123,.3,.02\n3,.0123,7,0,1.5",
    "sub-rows": "F,,GWO,SD-PSO\nf01,Best,1,2\n,Mean,4.5,123\n,Std,0.3,0.02\n,Rank,1,2\n"
    "f03,Mean,0.0123,7\n,Std,0,1.5\n,p-value,N/A,<0.05\nRank,Mean,1,2\n,Std,0,0\n",
    "one cell": "Function;GWO;SD-PSO\nF1;4,5 ± 0,3 +;1,23E+02(2,0e−02)≈\nUnimodal\n"
    "F3;1,23 × 10⁻² +/- 0;7±1,5 (−)\nMean rank;1;2\nBold is best.\n",
    "verdicts": "F,GWO,,SD-PSO,\nF1,4.5±0.3,+,123±0.02,-\nF3,0.0123±0,=,7±1.5,≈\nF4,-,,N/A,\n",
    "pasted": "Function GWO SD-PSO\nF1 4.5 ± 0.3 1.23 × 10^2 (0.02)\nF3 0.0123 ± 0 7 ± 1.5\n",
    "markdown": "| F | GWO | SD-PSO |\n|---|---|---|\n| Sphere | **4.5±0.3** | 123±0.02 |\n"
    "| F3 | 0.0123±0 | 7±1.5 |\n",
    "long": ",algorithm,function,dim,mean,std,time\n0,GWO,1,10,4.5,0.3,9\n1,GWO,3,10,0.0123,0,9\n"
    "2,SD-PSO,1,10,123,0.02,9\n3,SD-PSO,3,10,7,1.5,9\n",
    "transposed": "Algorithm,,F1,F3\nGWO,Mean,4.5,0.0123\n,Std,0.3,0\n"
    "SD-PSO,Mean,123,7\n,Std,.02,1.5",
    "two pages": "F,GWO,SD-PSO\nF1,4.5±0.3,123±0.02\nF,SD-PSO,GWO\nF3,7±1.5,0.0123±0\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_means(rivals, layout):
    assert numbers(rivals(LAYOUTS[layout])) == MEANS


@pytest.mark.parametrize(
    "text",
    [
        "algorithm,function,run,best error\nA,1,1,3\nA,1,2,1\nA,1,3,2\nA,1,Mean,2\n",
        "algorithm,function,error\nA,1,3\nA,1,1\nA,1,2\n",
        "function,run,A\nF1,1,3\n,2,1\n,3,2\n",
        "method,function,Run 1,Run 2,Run 3\nA,F1,3,1,2\n",
        "run,F1\n1,3\n2,1\n3,2\nMean,2\nStd,1\n",
    ],
)
def test_runs(rivals, text):
    assert numbers(rivals(text, name="A.csv")) == {("A", 1, 10): [3, 1, 2]}


@pytest.mark.parametrize(
    "text",
    [
        "D,F,A\n10,F1,1\n20,F1,2\n",
        "D = 10\nF,A\nF1,1\n20-D\nF1,2\n",
        "F,A (10D),A (D=20)\nF1,1,2\n",
        "F,A\nF1 (10D),1\nF1 D=20,2\n",
        ",A,\nF,10D,20D\nF1,1,2\n",
    ],
)
def test_dimensions(rivals, text):
    found = numbers(rivals(text, dimensions=(10, 20)))
    assert found == {("A", 1, 10): (1, None), ("A", 1, 20): (2, None)}


@pytest.mark.parametrize(
    "name",
    ["DE/best/1", "Rank-DE", "(1+1)-ES", "CMA-ES", "Max-Min AS", "jSO", "DE (F=0.5)", "L_SHADE"],
)
def test_names_stay_whole(rivals, name):
    for text in f"F,{name}\nF1,1\n", f"F,{name} mean\nF1,1\n", f"algorithm,F1\n{name},1\n":
        assert numbers(rivals(text)) == {(name, 1, 10): (1, None)}


@pytest.mark.parametrize(
    ("text", "suite", "message"),
    [
        ("F;A\nF1;1,234\n", BBOB, r"line 2: '1,234' may be 1.234 or 1234\. .*decimal comma"),
        ("F;A\nF1;1,5\nF2;1.234\n", BBOB, "line 3: '1.234' may be"),
        ("F,A,\nF1,1,2\n", BBOB, "line 2: '2' is in column 3, which has no heading"),
        ("F,A,B\nF1,1,5,2,5\n", BBOB, "line 2: .*needs quotation marks"),
        ("A,B,function\n0,2.5,F1\n1,3.5,F2\n", BBOB, "the first column, 'A', may hold results"),
        ("F,A,B\nF1,1\n", BBOB, "line 2: .*fewer cells"),
        (
            "F,A\nF1,1\nF1,2\n",
            BBOB,
            "line 3: A has a second result on F1: '2', after '1' in line 2",
        ),
        ("F,A,B\n,Mean,Std,Mean,Std\nF1,1,2,3,4\n", BBOB, "second"),
        ("F,,A,,B\n,Mean,Std,Mean,Std\nF1,1,2,3,4\n", BBOB, "names no algorithm"),
        ("F,A\nF1,1.23 × 102\n", BBOB, r"line 2: .*write 10\^2"),
        ("F,A\nF1,4.5²\n", BBOB, "is not a number"),
        ("F;A\nF1;04. Mai\n", BBOB, "line 2: '04. Mai' .* date"),
        ("F;A\nF1;01.02.2024\n", BBOB, "date"),
        ("F,A\nF1,4.5(2)\n", BBOB, "may be a rank"),
        ('F,A\nF1,"1\nF2,2\n', BBOB, "line 2: a quotation mark"),
        ("F,A,B\nF1,1,2\nBetter?,yes,no\nF2,1,2\n", BBOB, "line 3: .*no header"),
        ("algorithm,F1\nA,1\nB,1.2x\n", BBOB, "line 3"),
        ("F,1,2\nF1,1,2\n", BBOB, "the heading '1' is unclear"),
        ("algorithm,F1,F2\nGWO,1,-\ngwo,-,2\n", BBOB, "line 3: 'gwo' and 'GWO' may be one"),
        ("F,A mean,A std\nF1,-,2\n", BBOB, "has no mean"),
        ("F1,1,2\nF2,1,2\n", BBOB, "no header"),
        ("F,Best,Median\nF1,1,2\n", BBOB, "no column holds means"),
        ("F,A\nF25,1\n", BBOB, "has no F25"),
        ("No.,Function,A\n2,Sphere,1\n", BBOB, "F1 or F2"),
        ("F,A\nF1,-3\n", BBOB, "negative"),
        ("values\nF,A\nF1,3\n", BBOB, "only errors"),
        ("D=20\nF,A\nF1,3\n", BBOB, "no result on this experiment's problems.* dimension 20"),
        ("F,A\nF1,3\nD=20\n", BBOB, "Move it above"),
        ("10-D and 20-D\nF,A\nF1,3\n", BBOB, "may be 10 or 20"),
        ("F,A\nF1,1\nF2,1\nF28,1\n", CEC, "line 3: .*official F3"),
        ("F,A\nC14-F1,1\n", CEC, "no function of cec2017"),
        ("CEC 2014\nF,A\nF1,1\n", CEC, "CEC 2014"),
        (
            "F,A,B\nF1,0,1.00E+02\nF3,2,3.01E+02\n",
            CEC,
            "line 2: '1.00E.02' of B may include the bias",
        ),
        ("Mean errors\nF,A\nF1,100\nF3,301\n", CEC, "may include the bias"),
        ("values\nF,A\nF3,2\n", CEC, "line 3: '2' is below the least value of F3, 300"),
        ("problem,mean error\nSpring,1\n", DESIGNS, "only values"),
        ("No.,problem,A\n1,Bridge,1\n", DESIGNS, "'Bridge' is no function"),
        ("", BBOB, "empty"),
    ],
)
def test_what_is_unclear_is_refused(rivals, text, suite, message):
    with pytest.raises(InputError, match=message):
        rivals(text, suite)


def test_a_dimension_is_asked_for_or_taken_from_the_name(rivals):
    with pytest.raises(InputError, match="Add a column `dimension`"):
        rivals("F,A\nF1,1\n", dimensions=(10, 20))
    assert list(numbers(rivals("F,A\nF1,1\n", BBOB, (10, 20), "a_20D.csv"))) == [("A", 1, 20)]


def test_a_dash_at_the_left_is_no_footer(rivals):
    assert numbers(rivals("A,D,function\n-,1.5,F3\n")) == {("D", 3, 10): (1.5, None)}


def test_a_workbook_is_to_be_saved_as_csv(rivals):
    with pytest.raises(InputError, match="Save it as CSV"):
        rivals(b"PK\3\4", name="paper.xlsx")


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("F;A\nF1;1,234\nF2;0,5\n", 1.234),
        ("F,A\nF1,1.234\n", 1.234),
        ('F,A\nF1,"1,234"\nF2,"1,234.5"\n', 1234),
        ("decimal comma\nF;A\nF1;1.234\n", 1234),
        ("F;A\nF1;1 234,5\n", 1234.5),
    ],
)
def test_the_clear_numbers_tell_how_to_read_the_others(rivals, text, mean):
    assert numbers(rivals(text))["A", 1, 10] == (mean, None)


def test_a_bias_is_subtracted_and_the_printed_precision_kept(rivals):
    for text in "values\nF,A\nC17-F3,3.01E+02\n", "F,A mean value\nF3,3.01E+02\n":
        assert rivals(text, CEC)[0].quoted == {(3, 10): Mean(1, None, 0.5)}
    assert rivals("errors\nF,A\nF3,3.01E+02\n", CEC)[0].quoted[3, 10].mean == 301
    (rival,) = rivals("F,A\nF1,500\nF2,1\nF3,2\nF30,7\n", CEC)  # mostly below the biases
    assert {f: result.mean for (f, _), result in rival.quoted.items()} == {1: 500, 3: 2, 30: 7}
    assert rival.passed_over == ("F2 (not in cec2017)",)


def test_runs_whose_errors_are_lost_in_rounding_give_a_mean(rivals):
    text = "F,run,A value\nF3,1,{}\nF3,2,{}\n"
    assert rivals(text.format("3.00E+02", "3.01E+02"), CEC)[0].quoted[3, 10] == Mean(0.5, None, 0.5)
    assert numbers(rivals(text.format(300.0, 300.03125), CEC)) == {("A", 3, 10): [0, 0.03125]}


def test_a_collection_has_names_values_and_its_own_dimensions(rivals):
    found = rivals("Problem,A\nWelded beam design,1.73\nspring,0.0127\n", DESIGNS, (3, 4))
    assert numbers(found) == {("A", 3, 4): (1.73, None), ("A", 2, 3): (0.0127, None)}


def test_our_own_files_keep_the_sign_and_the_failed_runs(rivals):
    suite = replace(DESIGNS, maximized=(2,))
    text = (
        "solver,function,dimension,instance,repetition,value,feasible,x,status\n"
        "a,2,3,1,1,-2.5,1,1 2 3,budget\na,2,3,2,1,-inf,0,,budget\na,2,3,3,1,7,0,,failed\n"
    )
    runs = numbers(rivals(text, suite, (3,)))["a", 2, 3]
    np.testing.assert_array_equal(runs, [-2.5, math.nan, math.nan])


@pytest.mark.parametrize("suite", [BBOB, DESIGNS], ids=lambda suite: suite.name)
def test_our_own_files_read_back_exactly(rivals, tmp_path, suite):
    results = bbob_arena.run(
        "random-search",
        suite=suite.name,
        functions=[5],
        dimensions=[2],
        instances=[1, 2],
        budget=40,
        output=tmp_path,
        jobs=1,
        no_report=True,
        no_baseline=True,
        quiet=True,
    )
    expected = [t.best_f if suite.collection else t.best_delta_f for t in results.trials]
    (rival,) = rivals((tmp_path / "trials.csv").read_bytes(), suite, (2,))
    assert rival.quoted[5, 2].values.tolist() == [expected]
    assert rival.quoted[5, 2].checkpoints == (results.trials[0].budget,)
    solutions = (tmp_path / "solutions.csv").read_bytes()
    if suite.collection:
        assert numbers(rivals(solutions, suite, (2,))) == {("random-search", 5, 2): expected}
    else:
        with pytest.raises(InputError, match=r"Pass the trials\.csv"):
            rivals(solutions, suite, (2,))
    with pytest.raises(InputError, match=f"data of the suite {suite.name}"):
        rivals((tmp_path / "trials.csv").read_bytes(), replace(suite, name="other"), (2,))


SIZES = st.floats(1e-30, 1e30) | st.floats(0, 1e4) | st.just(0.0)
SEEDED = settings(max_examples=150, derandomize=True, deadline=None, database=None)


@SEEDED
@given(SIZES, st.sampled_from([".2E", ".5e", ",.2f", ".4f", ""]), st.booleans())
def test_a_printed_number_is_within_its_rounding(value, form, comma):
    text = format(value, form)
    printed = text.translate(str.maketrans(".,", ",.")) if comma else text
    (number,) = Notation([], ";", "," if comma else ".").read(printed, 1)
    assert number.value == float(text.replace(",", ""))
    assert abs(number.value - value) <= number.rounding + math.ulp(value)


@SEEDED
@given(
    st.dictionaries(st.integers(1, 24), st.tuples(SIZES, SIZES, SIZES, SIZES), min_size=1),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from([".2E", ".3f", ",.1f", ",.0f", ".4g"]),
    st.booleans(),
    st.sampled_from(["{} ± {}", "{}({}) +"]),
)
def test_a_table_reads_back_or_is_refused(rivals, means, separator, encoding, form, comma, both):
    def printed(value):
        text = format(value, form)
        return text.translate(str.maketrans(".,", ",.")) if comma else text

    file = io.StringIO()
    rows = [
        [f"F{f}", *(both.format(*map(printed, pair)) for pair in (four[:2], four[2:]))]
        for f, four in means.items()
    ]
    csv.writer(file, delimiter=separator).writerows([["Résultats"], ["F", "Å", "B"], *rows])
    try:
        found = numbers(rivals(file.getvalue().encode(encoding)))
    except InputError as error:
        assert " may be " in str(error) and form != ".2E"
        return
    assert found == {
        (label, f, 10): tuple(float(format(value, form).replace(",", "")) for value in pair)
        for f, four in means.items()
        for label, pair in (("Å", four[:2]), ("B", four[2:]))
    }


def test_one_note_names_all_whose_numbers_are_taken_to_be_errors(rivals):
    notes = [
        note.fact for rival in rivals("F,D,A,B,C error\nF1,10,1,2,3\n") for note in rival.notes
    ]
    assert notes == ["The numbers of A and B are taken to be errors, f - f_opt."]
