"""Conducting a study, from its name to its page."""

from base64 import b64encode
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from ...driver.errors import Halted
from ...driver.files import path_of, write_atomically
from ...driver.plan import MOST_TRIALS
from ...driver.selection import whole_number
from ...suites.errors import InputError
from .lab import SEED, Lab
from .outcome import Outcome
from .plots import look, svg
from .registry import study_named


def conduct(
    name: str,
    *,
    size: Literal["full", "quick", "tiny"] = "full",
    runs: int | str | None = None,
    output: str | Path | None = None,
    images: str | Path | None = None,
    jobs: int | None = None,
    quiet: bool = False,
) -> Outcome:
    """Run the trials that `output` lacks, judge the claims, and write `output`/index.html."""
    name = name.strip().lower()
    study, rehearsal = study_named(name), size != "full"
    scale = getattr(study, size)
    if runs is not None:
        scale = scale.with_runs(whole_number("runs", runs, 1, MOST_TRIALS))
    if images is not None and not study.takes_images:
        raise InputError(f"the study {name} uses no images. Leave out --images.")
    folder = None if images is None else path_of(images)
    default = Path("results", f"study-{name}" + f"-{size}" * rehearsal)
    page = (default if output is None else path_of(output)) / "index.html"
    _require_own(page, name)

    lab = Lab(page.parent, f"{size}-" * rehearsal, jobs, quiet, folder)
    with look():
        findings = study.conduct(lab, scale)
        outcome = Outcome(name, study, scale, rehearsal, findings, lab.parts, page, bool(images))
        text = _rendered(outcome)
    try:
        write_atomically(page, text)
    except OSError as error:
        raise Halted(f"cannot write {str(page)!r}: {error.strerror}.") from None
    return outcome


def _require_own(page: Path, name: str) -> None:
    """Refuse to overwrite any page but this study's."""
    try:
        ours = f'content="bbob-arena study {name}"'.encode() in page.read_bytes()
    except FileNotFoundError:
        return
    except OSError as error:
        raise InputError(f"cannot write to {str(page.parent)!r}: {error.strerror}.") from None
    if not ours:
        raise InputError(
            f"the output folder {str(page.parent)!r} holds an index.html that is not the page of "
            f"the study {name}. Name another folder."
        )


def _rendered(outcome: Outcome) -> str:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return templates.get_template("study.html").render(
        outcome=outcome,
        study=outcome.study,
        embedded=_embedded,
        version=version("bbob-arena"),
        seed=SEED,
    )


def _embedded(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + b64encode(svg(figure)).decode()
