"""`bundle.json`: what `repeat` must know of a bundle, beyond its stores and experiment files."""

from pathlib import Path, PurePosixPath, PureWindowsPath

import msgspec

from ...suites.errors import InputError

FILE = "bundle.json"
FORMAT = 1
PAPER = "paper.toml"  # the runs that repeat every experiment
RESULTS, AGAIN = "results", "again"  # the folders of the stored trials, and of the repeated ones


class Packed(msgspec.Struct):
    """An experiment, whose folder is `results/<name>`."""

    name: str
    start: str  # the working directory of its runs
    modules: list[str] = []  # the folders in which its solvers' modules are found
    stored_only: dict[str, str] = {}  # the labels that cannot be run again, each with the reason


class Manifest(msgspec.Struct):
    format: int
    experiments: list[Packed]
    programs: list[str] = []  # the executable files, which not every unzipper leaves so


def encoded(manifest: Manifest) -> bytes:
    return msgspec.json.format(msgspec.json.encode(manifest)) + b"\n"


def read_manifest(folder: Path) -> Manifest:
    try:
        manifest = msgspec.json.decode((folder / FILE).read_bytes(), type=Manifest)
    except OSError:
        raise InputError(
            f"{str(folder)!r} is not an unpacked bundle: it has no {FILE}. Unpack the zip file, "
            "and name the folder that holds its README.md."
        ) from None
    except msgspec.MsgspecError as error:
        raise InputError(f"{folder / FILE} is damaged: {error}.") from None
    if manifest.format > FORMAT:
        raise InputError(f"{folder / FILE} is of a later bbob-arena. Install the bundle's own.")
    places = [
        place for each in manifest.experiments for place in (each.name, each.start, *each.modules)
    ]
    for place in *places, *manifest.programs:
        paths = PurePosixPath(place), PureWindowsPath(place)
        if any(path.anchor or ".." in path.parts for path in paths):
            raise InputError(f"{folder / FILE} names {place!r}, which is outside the bundle.")
    if not manifest.experiments:
        raise InputError(f"{folder / FILE} is damaged: it lists no experiment.")
    return manifest
