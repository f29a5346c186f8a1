"""What every study owes. A study joins by being a module of the package."""

import re
from base64 import b64decode
from html import unescape
from xml.etree import ElementTree

import pytest

from bbob_arena.studies._conduct import conduct
from bbob_arena.studies._findings import Plot
from bbob_arena.studies._registry import names


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize("name", names())
def test_runs_at_its_tiny_scale_and_writes_a_self_contained_page(name, tmp_path, capfd):
    outcome = conduct(name, size="tiny", output=tmp_path, jobs=1, quiet=True)
    assert capfd.readouterr() == ("", "")
    assert all(runs.trials for runs in outcome.parts)
    assert not outcome.failed

    page = outcome.page.read_text(encoding="utf-8")
    claims = outcome.findings.claims
    assert any(claim.holds is not None for claim in claims)
    for claim in claims:
        for text in (claim.statement, claim.published, claim.ours, claim.rule):
            assert text
            assert text in unescape(page)
            assert not re.search(r"\b(nan|inf)\b", text)
    assert set(re.findall(r'class="verdict[^>]*>([^<]*)', page)) <= {
        "not judged",
        "cannot be tested",
    }

    plots = re.findall(r'src="data:image/svg\+xml;base64,([^"]*)"', page)
    assert len(plots) == page.count(" src=") > 0
    assert len(plots) == sum(isinstance(e, Plot) for e in outcome.findings.exhibits)
    assert all(ElementTree.fromstring(b64decode(plot)).tag.endswith("svg") for plot in plots)
    links = re.findall(r'<a href="([^"]*)"', page)
    assert len(links) == len(outcome.parts)
    assert all((tmp_path / link).is_file() for link in links)
