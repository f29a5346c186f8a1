"""The four rows of the study `explorit`, run for real, and its rival in 1000-D."""

import numpy as np
import pytest

import bbob_arena
from bbob_arena.cli import main
from bbob_arena.studies.common.conduct import conduct
from bbob_arena.studies.common.lab import Lab
from bbob_arena.studies.explorit import STUDY, cosegmentation, large, powertrain
from bbob_arena.suites import InputError
from pictures import draw_classes
from support import rows

pytestmark = pytest.mark.usefixtures("no_workers")


def test_the_quick_study_covers_all_four_rows(tmp_path, monkeypatch, capsys):
    pytest.importorskip("fastsim")
    pytest.importorskip("skimage")
    monkeypatch.setattr("signal.signal", lambda *_: None)
    images, output = draw_classes(tmp_path / "images"), tmp_path / "out"
    flags = ["--quick", "--jobs", "1", "--images", str(images), "--output", str(output)]
    assert main(["study", "explorit", *flags]) == 0
    assert "did not run" not in capsys.readouterr().out
    page = (output / "index.html").read_text(encoding="utf-8")
    assert "bbob-arena study explorit --quick --images DIR" in page
    assert page.count(">cannot be tested</span>") == 2
    assert "The best masks (a stand-in)" in page
    assert "had 14 evaluations, and CMA-ES had 20." in page
    assert "had 8 evaluations, and lq-CMA-ES had 12." in page

    def own(part):
        return [row for row in rows(output / f"quick-{part}") if row["solver"] == "explorit"]

    assert len(own("1000-D")) == 20
    for row in own("1000-D"):
        assert f"<td>F{row['function']}</td><td>{float(row['best_delta_f']):.2e}</td>" in page
    fuel = min(float(row["best_f"]) for row in own("powertrain"))
    assert f"<td>fuel (l/100 km)</td><td>3.76</td><td>{fuel:.3g}</td>" in page
    iou = np.mean([float(row["best_f"]) for row in own("cosegmentation")])
    assert f"Explorit, reading C after 8: {iou:.3f} " in page


def test_a_row_says_how_to_get_what_it_lacks(tmp_path, monkeypatch):
    monkeypatch.setattr("bbob_arena.suites.errors.find_spec", lambda _: None)
    lab = Lab(tmp_path)
    found = powertrain.conduct(lab, STUDY.tiny) + cosegmentation.conduct(lab, STUDY.tiny)
    remedies = "'.[powertrain]'", "--images DIR", "'.[cosegmentation]'"
    assert all(remedy in line for remedy, line in zip(remedies, found.missing, strict=True))
    assert [claim.verdict for claim in found.claims] == ["cannot be tested"] * 2
    assert not lab.parts


@pytest.mark.parametrize(("name", "cause"), [("explorit", "no class"), ("sea", "uses no images")])
def test_images_that_cannot_be_used_are_refused_before_any_run(tmp_path, name, cause):
    pytest.importorskip("skimage")
    with pytest.raises(InputError, match=cause):
        conduct(name, size="tiny", images=tmp_path, output=tmp_path / "out")
    assert not list(tmp_path.iterdir())


def test_an_empty_name_does_not_stand_for_the_images_of_the_working_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(draw_classes(tmp_path / "images"))
    with pytest.raises(InputError, match="name is empty"):
        conduct("explorit", size="tiny", images="", output=tmp_path / "out")


def test_the_rival_learns_each_axis_scale_with_the_optimum_near_the_bounds(tmp_path):
    def ellipsoid(x):
        assert np.abs(x).max() <= 5
        return (x - np.resize([4.9, -4.9], 40)) ** 2 @ np.logspace(0, 6, 40)

    suite = bbob_arena.Function(ellipsoid, [(-5, 5)] * 40, optimum=0, scale=1, vectorized=True)
    runs = Lab(tmp_path, jobs=1, quiet=True).run(
        "all", large.SPECS[1:2], suite=suite, instances=[1, 2], budget=25_000
    )
    assert [trial.best_delta_f <= 1e-8 for trial in runs.trials] == [True, True]
