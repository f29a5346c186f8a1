"""The README of a bundle, for a reader who has never seen bbob-arena."""

from collections.abc import Iterable

from ...driver.store.results import Results
from .manifest import RESULTS, Packed

TEXT = """\
# Results, and how to repeat them

These experiments were made with bbob-arena, a harness for benchmarking optimisers. A *trial* is one
run of one solver on one problem, and an experiment's `store.sqlite` holds all its trials.

| Experiment | Suite | Solvers | Trials |
|---|---|---|---|
{rows}

The trials ran with Python {pythons}, on {machines}.

## Install

In this folder, with Python {python}:

```sh
python -I -m venv .venv
. .venv/bin/activate    # on Windows: .venv\\Scripts\\activate
pip install -r requirements.txt
```

That installs bbob-arena from `{wheel}`, and the other packages from pip's index.
The wheel and the list come from the authors. If you do not trust them, use a bbob-arena of
your own, and only the first command below.

## 1. Rebuild the tables from the stores

```sh
bbob-arena repeat tables{flag}
```

This writes `report/index.html` and `report/tables/` into each folder of `{results}/`. It reads
data only, and runs none of the authors' solvers or problems.{download}

## 2. Run everything again

```sh
bbob-arena repeat trials{flag}
```

**This command runs the authors' code, with your rights.** Read the folders whose names start with
`code` first, and `paper.toml`, which names what is run.

It runs every trial again, into `again/`, and holds each one's result and log, and then the tables,
against the stored ones. Timings are not compared. The trials first took {time}, summed over
all cores. After an interruption, the same command resumes. To start afresh, delete `again/`.

| Exit status | Meaning |
|---|---|
| 0 | Every trial ran again, and all are equal. |
| 1 | Some results differ. The command says which, and what may be the cause. |
| 2 | It could not start, as when a package is missing. |
| 3 | What ran again is equal, but some solvers cannot be run again. They are named. |

Another processor, or another build of a numerical library, may round a last digit in another way. A
search can then take another path, so that single trials differ while the statistics agree.
"""


def readme(
    experiments: list[tuple[Packed, Results]],
    wheel: str,
    python: str,
    notes: list[str],
    online: list[str],
) -> str:
    runs = [run for _, results in experiments for run in results.runs]
    seconds = sum(trial.seconds for _, results in experiments for trial in results.trials)
    text = TEXT.format(
        rows="\n".join(_row(*experiment) for experiment in experiments),
        pythons=_listed(run["versions"]["python"] for run in runs),
        machines=_listed(f"{run['cpu']} ({run['platform']})" for run in runs),
        python=python,
        wheel=wheel,
        results=RESULTS,
        flag=" --download" if online else "",
        download=f" It downloads {_listed(online)} from COCO's archive." if online else "",
        time=f"{seconds / 3600:,.1f} hours" if seconds > 7200 else f"{seconds:,.1f} seconds",
    )
    if notes:
        text += "\n## What is not here\n\n" + "".join(f"- {note}\n" for note in notes)
    return text


def _row(packed: Packed, results: Results) -> str:
    labels = ", ".join(f"`{label.name}`" for label in results.solvers)
    return f"| `{packed.name}` | `{results.suite.name}` | {labels} | {len(results.trials):,} |"


def _listed(texts: Iterable[str]) -> str:
    return " and ".join(dict.fromkeys(texts))
