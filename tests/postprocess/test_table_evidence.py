"""A table's cells decide what its words mean, and no number vanishes."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bbob_arena.postprocess.read.quoted import table
from bbob_arena.suites.errors import InputError
from bbob_arena.suites.registry import suite_named
from bbob_arena.suites.suite import SuiteInfo

BBOB = suite_named("bbob").info
BIASES = {f: 100.0 * f for f in (1, *range(3, 31))}
CEC = SuiteInfo(
    "cec2017", {f: f"Title {f}" for f in BIASES}, (10,), (1,), biases=BIASES, competition=2017
)
NAMES = "RUN SD MIN Best ME SE CI SR H P Rank-DE Index Group Class D".split()  # noqa: SIM905
FOOTERS = ["p-value", "Average rank", "Rank", "Friedman test", "Total", "GWO vs PSO", "Median"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "paper.csv"

    def read(text, suite=BBOB):
        path.write_text(text, encoding="utf-8")
        return table.read(path, suite, (10,), list(suite.functions), path.name)

    return read


def means(rivals):
    return {one.label: {f: mean[0] for (f, _), mean in one.quoted.items()} for one in rivals}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    "text",
    [
        "Function,GWO,{0},PSO\nF1,4.5,110.5,7\nF3,1.5,0.25,8\n",
        "Function,{0},GWO,PSO\nF1,110.5,4.5,7\nF3,0.25,1.5,8\n",
        "Function,GWO,,{0},\n,Mean,Std,Mean,Std\nF1,4.5,1,110.5,1\nF3,1.5,1,0.25,1\n",
        "Function,GWO mean,{0} mean\nF1,4.5,110.5\nF3,1.5,0.25\n",
        "Algorithm,F1,F3\nGWO,4.5,1.5\n{0},110.5,0.25\nPSO,7,8\n",
        "algorithm,function,mean\n{0},1,110.5\n{0},3,0.25\nGWO,1,4.5\nGWO,3,1.5\n",
    ],
)
def test_an_algorithm_may_be_called_as_a_keyword(read, text, name):
    found = means(read(text.format(name)))
    assert (found[name], found["GWO"]) == ({1: 110.5, 3: 0.25}, {1: 4.5, 3: 1.5})


@pytest.mark.parametrize("footer", [*FOOTERS, "p", "P", "Time (s)", "SR (%)", "t-value"])
@pytest.mark.parametrize(
    ("text", "noun"),
    [
        ("Algorithm,F1,F3\nGWO,4,1\nPSO,7,8\n{},0.5,0.25\n", "row"),
        ("Function,GWO,PSO\nF1,4,7\nF3,1,8\n{},0.5,0.25\n", "row"),
        ("Function,GWO,PSO,{}\nF1,4,7,0.5\nF3,1,8,0.25\n", "column"),
        ("Algorithm,F1,F3,{}\nGWO,4,1,0.5\nPSO,7,8,0.25\n", "column"),
    ],
)
def test_footers_are_named_in_either_orientation(read, text, noun, footer):
    rivals = read(text.format(footer))
    assert means(rivals) == {"GWO": {1: 4, 3: 1}, "PSO": {1: 7, 3: 8}}
    assert rivals[0].passed_over == (f"the {noun} {footer!r}",)


@pytest.mark.parametrize("heading", ["Iteration", "RUN", "Index", "Experiment"])
def test_a_column_that_counts_is_the_run(read, heading):
    (rival,) = read(f"Function,{heading},GWO\nF1,1,3.5\nF1,2,1.5\nF1,3,2.5\n")
    assert rival.quoted[1, 10].values.tolist() == [[3.5, 1.5, 2.5]]
    assert rival.statistic == "errors of single runs"


@pytest.mark.parametrize(
    "title", ["Standard deviations of the errors", "Mean run time (s)", "Mean ranks by mean error"]
)
def test_a_title_on_something_else_stops_the_command(read, title):
    with pytest.raises(InputError, match=f"line 1: '{title[:8]}"):
        read(f"{title}\nF,A\nF1,2\n")
    assert means(read(f"errors\n{title}\nF,A\nF1,2\n")) == {"A": {1: 2}}
    (rival,) = read(f"Mean errors and ranks\nF,A\nF1,3\n{title}\nF,A\nF1,2\n")
    assert (rival.quoted[1, 10].mean, rival.passed_over) == (3, (f"the table {title!r}",))


@pytest.mark.parametrize(
    "text",
    [
        "p-values of the Wilcoxon test (p > 0.05 in bold)\nF,A\nF1,2\n",
        "Standard deviation of the results. Best values in bold\nF,A\nF1,2\n",
        "Runtime in seconds, where the best values are highlighted\nF,A\nF1,2\n",
        "Ranks of the algorithms according to the mean error\nF,A\nF1,2\n",
        "Evaluations to reach the target\nF,A\nF1,2\n",
        "F,A\nF1,2\nF3,2\nTable 5. Standard deviations\n",
        "Std,A\nF1,2\n",
    ],
)
def test_the_subject_counts_wherever_it_stands_and_whatever_the_legend(read, text):
    with pytest.raises(InputError, match="speaks of deviations, times or ranks"):
        read(text)


@pytest.mark.parametrize(
    "title",
    [
        "Comparison (ranks in parentheses)",
        "Means and standard deviations with the best in bold",
        "The best values are highlighted",
        "A plus marks a win by Wilcoxon's test",
    ],
)
def test_a_legend_is_no_subject(read, title):
    (rival,) = read(f"{title}\nF,A\nF1,2\n")
    assert (rival.quoted[1, 10].mean, rival.statistic) == (2, "mean errors")


def test_pasted_rows_of_statistics_belong_to_the_function_above(read):
    (rival, _) = read(
        "F Metric A B\nF1 Ave 1.5E + 01 2\nStd 3 4\nRank 1 2\nF3 Ave 5 6\nStd 7 8\nRank 1 2\n"
    )
    assert {f: mean[:2] for (f, _), mean in rival.quoted.items()} == {1: (15, 3), 3: (5, 7)}
    assert rival.passed_over == ("the row 'Rank'",)


@pytest.mark.parametrize("name", ["Range", "Mean", "Time", "Cost", "Flow m³"])
def test_the_names_of_the_suite_come_first(read, name):
    suite = SuiteInfo("own", {1: "Weight", 2: name}, (10,), (1,), collection=True)
    for text in (
        f"Algorithm,Weight,{name}\nA,1,2\n",
        f"Algorithm,Weight mean,{name} mean,{name} std\nA,1,2,3\n",
        f"Problem,A mean,A std\nWeight,1,5\n{name},2,5\n",
    ):
        assert means(read(text, suite)) == {"A": {1: 1, 2: 2}}


def test_cec_2017_may_be_numbered_1_to_29(read):
    def numbered(above, last=29):
        return "F,A\n" + "".join(f"F{k},{100 * k + above}.00\n" for k in range(1, last + 1))

    for text, error in (
        ("values\n" + numbered(50), 50),
        ("values\nbiases 100-2900\n" + numbered(150), 150),
    ):
        assert means(read(text, CEC)) == {"A": dict.fromkeys(BIASES, error)}
    assert means(read("biases 100-3000\n" + "values\n" + numbered(150, 3), CEC)) == {
        "A": {1: 150, 3: 50, 4: 50}
    }
    assert means(read("errors\n" + numbered(0), CEC))["A"][30] == 2900
    for last in 5, 29:
        with pytest.raises(InputError, match="`biases 100-2900` or `biases 100-3000`"):
            read("values\n" + numbered(150, last), CEC)


def test_each_table_of_a_file_is_read_or_named(read):
    def tabular(caption, rows):
        body = rf"\begin{{tabular}}{{lr}}{rows}\end{{tabular}}"
        return rf"\begin{{table}}\caption{{{caption}}}{body}\end{{table}}" + "\n"

    (rival,) = read(
        tabular("Settings", r"Parameter & Setting \\ population & 30 \\")
        + tabular("Errors", r"F & A \\ F1 & 1.5 \\")
        + tabular("More errors", r"F & A \\ F3 & 2.5 \\")
        + tabular("Standard deviations", r"F & A \\ F1 & 9.5 \\")
    )
    assert means([rival]) == {"A": {1: 1.5, 3: 2.5}}
    assert rival.passed_over == ("table 1", "table 4")


WORDS = st.sampled_from([*NAMES, *FOOTERS, "GWO", "PSO", "Std", "Time", "Range", "Type", "seed"])


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.lists(WORDS, min_size=1, max_size=5, unique=True), st.lists(WORDS, max_size=2), st.booleans()
)
def test_every_number_is_used_or_named(read, headings, footers, transposed):
    labels = ["F1", "F3", *footers]
    cells = {
        (label, heading, i): 10 * i + j + 0.25
        for i, label in enumerate(labels)
        for j, heading in enumerate(headings)
    }
    rows = [["Algorithm" if transposed else "Function", *headings]]
    rows += [
        [label, *(str(cells[label, h, i]) for h in headings)] for i, label in enumerate(labels)
    ]
    try:
        rivals = read("\n".join(map(",".join, zip(*rows, strict=True) if transposed else rows)))
    except InputError:
        return
    used = {number for rival in rivals for mean in rival.quoted.values() for number in mean[:2]}
    named = " ".join(rivals[0].passed_over)
    for (label, heading, _), number in cells.items():
        assert number in used or repr(label) in named or repr(heading) in named
