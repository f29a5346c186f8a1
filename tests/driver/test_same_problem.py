"""A suite that draws its data at import is one problem for every worker, or is refused."""

import pytest

import bbob_arena
from bbob_arena.driver.loading.code import from_file
from bbob_arena.driver.loading.state.sameness import may_vary
from bbob_arena.driver.loading.suites import chosen_suite
from support import write

TINY = {"instances": "1-2", "budget": 5, "quiet": True, "no_baseline": True, "no_report": True}
LEVEL = "\nfrom bbob_arena import Function\nf = Function(lambda x: level, [(0, 1)] * 2, name='L')"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_librarys_generator_draws_the_same_for_every_solver_and_run(here, monkeypatch):
    library = "import numpy\nown = numpy.random.default_rng()\n"
    library += "def draw(): return numpy.random.default_rng().random()"
    write(here / "site-packages/sampling.py", library)
    monkeypatch.syspath_prepend(here / "site-packages")
    write(here / "common.py", "import numpy\nfirst = numpy.random.rand()")
    write(here / "late.py", "import numpy\nlevel = numpy.random.rand()")
    source = """
    import sampling, common
    from bbob_arena import Function
    level = sampling.draw() + common.first
    def value(x):
        import late
        return level + late.level
    f = Function(value, [(0, 1)] * 2)
    """
    suite = write(here / "drawn.py", source)
    source = "import numpy\nnumpy.random.rand()\nimport common\ndef fmin(p, b): p([0, 0])"
    solvers = [write(here / "sharing.py", source), "random-search"]
    results = bbob_arena.run(solvers, suite=suite, jobs=2, output="out", **TINY)
    assert len({trial.best_f for trial in results.trials}) == 1
    assert results.solvers[0].suite != from_file(str(suite)).digest  # under which they differed


@pytest.mark.parametrize(
    "source, cause",
    [
        ("import secrets\nlevel = secrets.randbits(40)", "the system's randomness"),
        ("import datetime\nlevel = datetime.date.today().toordinal()", "the clock"),
    ],
)
def test_chance_that_cannot_be_seeded_is_refused(here, source, cause):
    with pytest.raises(bbob_arena.InputError, match=f"'L' is another problem.*probably {cause}"):
        chosen_suite(write(here / "drawn.py", source + LEVEL))


def test_an_honest_suite_keeps_its_key_and_is_hardly_called(here):
    source = """
    import os, time
    from bbob_arena import Function
    started, log = time.time(), f"{os.getpid()}.log"
    def note(word):
        with open("calls", "a") as file: file.write(word)
    def logging(x):
        note("l" if started and log else "")
        return x @ x + (time.time() > started + 3600)
    def noisy(x):
        note("n" if log else "")
        return int.from_bytes(os.urandom(6))
    def plain(x):
        note("p")
        return 0
    functions = [Function(f, [(0, 1)] * 2) for f in (logging, noisy, plain)]
    """
    suite = write(here / "honest.py", source)
    assert chosen_suite(suite)[1].digest == from_file(str(suite)).digest
    assert (here / "calls").read_text() == "llnnn"


def test_a_suite_of_numpy_alone_is_imported_once(here):
    source = "import numpy as np\nnp.random.seed(3)\nlevel = np.random.default_rng().random()"
    assert not may_vary(from_file(str(write(here / "plain.py", source + LEVEL))).sources)
