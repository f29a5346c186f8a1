"""What every study owes, at its tiny scale. A study joins by being a module of the package."""

import re
import warnings
from base64 import b64decode
from contextlib import redirect_stderr, redirect_stdout
from html import unescape
from io import StringIO
from xml.etree import ElementTree

import numpy as np
import pytest

from bbob_arena.studies.common.conduct import conduct
from bbob_arena.studies.common.findings import Plot, Table
from bbob_arena.studies.common.registry import names
from support import rows

every_study = pytest.mark.parametrize("name", names())


@pytest.fixture(scope="module")
def conducted(tmp_path_factory):
    """Gives a study's outcome, and conducts each study once, without a word or a warning."""
    outcomes = {}

    def outcome(name):
        if name == "bandit":
            pytest.importorskip("optproblems")
        if name not in outcomes:
            output, said = tmp_path_factory.mktemp(name), StringIO()
            with warnings.catch_warnings(), redirect_stdout(said), redirect_stderr(said):
                warnings.simplefilter("error", RuntimeWarning)
                warnings.simplefilter("error", UserWarning)
                outcomes[name] = conduct(name, size="tiny", output=output, jobs=1, quiet=True)
            assert not said.getvalue()
        return outcomes[name]

    return outcome


def exhibits(outcome, kind):
    return [exhibit for exhibit in outcome.findings.exhibits if isinstance(exhibit, kind)]


def table_rows(page):
    """The text of the cells in each row of the page's tables."""
    return [
        [
            unescape(re.sub("<[^>]*>", "", cell))
            for cell in re.findall(r"(?s)<t[hd].*?</t[hd]>", row)
        ]
        for row in re.findall(r"(?s)<tr.*?</tr>", page)
    ]


@every_study
def test_the_curves_that_it_judges_are_those_of_its_trials(conducted, name):
    outcome = conducted(name)
    assert outcome.parts
    assert not outcome.failed
    for runs in outcome.parts:
        stored = rows(runs.folder)
        assert len(runs.trials) == len(stored) > 0
        for label in {row["solver"] for row in stored}:
            own, curves = [row for row in stored if row["solver"] == label], runs.curves(label)
            assert [c.evaluations for c in curves] == [int(row["evaluations"]) for row in own]
            errors = [float(row["best_delta_f"]) for row in own]
            finals = [curve.final_error for curve in curves]
            if curves[0].solution:  # a collection's curves hold values, as solvers minimise them
                finals, errors = map(abs, finals), [abs(float(row["best_f"])) for row in own]
            assert list(finals) == pytest.approx(errors, rel=1e-6, abs=1e-8)


@every_study
def test_the_page_has_each_figure_in_its_place_and_no_verdict(conducted, name):
    outcome = conducted(name)
    claims = outcome.findings.claims
    assert any(claim.holds is not None for claim in claims)

    expected = [["Claim", "Published", "Ours", "Verdict"]]
    for claim in claims:
        assert all([claim.statement, claim.published, claim.ours, claim.rule])
        untestable = claim.verdict == "cannot be tested"
        verdict = "cannot be tested" if untestable else "not judged"
        expected.append([claim.statement, claim.published, claim.ours, verdict])
        expected.append([f"{'Why not' if untestable else 'Rule'}: {claim.rule}"])
    for table in exhibits(outcome, Table):
        assert {len(row) for row in table.rows} == {len(table.header)}
        expected += [list(map(str, row)) for row in (table.header, *table.rows)]
    assert table_rows(outcome.page.read_text(encoding="utf-8"))[: len(expected)] == expected
    assert not re.search(r"\b(nan|inf)\b", str(expected))


@every_study
def test_the_page_holds_its_plots_and_links_its_runs(conducted, name):
    outcome = conducted(name)
    page = outcome.page.read_text(encoding="utf-8")
    images = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    assert len(images) == page.count(" src=") == len(exhibits(outcome, Plot)) > 0
    assert all(ElementTree.fromstring(b64decode(image)).tag.endswith("svg") for image in images)
    for plot in exhibits(outcome, Plot):
        assert any(axes.has_data() for axes in plot.figure.axes), plot.title
    links = re.findall(r'<a href="([^"]*)"', page)
    assert len(links) == len(outcome.parts)
    assert all((outcome.page.parent / link).is_file() for link in links)


def test_eamds_share_can_be_counted_from_its_trials(conducted):
    """With one run of each function, a target is solved if that run reached it."""
    outcome = conducted("eamd")
    errors = [[float(row["best_delta_f"])] for row in rows(outcome.parts[0].folder)]
    share = np.mean(np.array(errors) <= [10, 1, 0.1, 1e-2, 1e-3, 1e-5, 1e-7])
    assert 0.5 < share < 1
    claim = outcome.findings.claims[0]
    assert claim.published == "PRCGA: 83.9% within 40,000"
    assert claim.ours.startswith(f"{share:.1%}, lead {share - 141 / 168:+.1%}".replace("-", "−"))
