"""The process in which cocopp runs: offline, seeded, and writing below its working folder only.

It reads job.json there, and the data folders that this names.
"""

import gc
import json
import random
import shutil
from email.message import Message
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.error import URLError
from urllib.request import BaseHandler, OpenerDirector, Request, install_opener
from urllib.response import addinfourl

import numpy as np

from .looks import set_looks
from .patch import quicker


class _Offline(BaseHandler):
    def default_open(self, request: Request) -> addinfourl:
        """An archive's index is given, and empty: without one, cocopp's import fails on Windows."""
        archive, _, name = request.full_url.rpartition("/")
        if name != "coco_archive_definition.txt":
            raise URLError("this process stays offline")
        index = BytesIO(repr([("_url_", archive)]).encode())
        return addinfourl(index, Message(), request.full_url, 200)


def import_cocopp(scratch: Path) -> Any:
    """cocopp, set to write in `scratch` what it would put in the user's cache or in its own folder.

    Imported plainly, it goes online, and without a network it leaves an empty archive index in the
    cache, where that would hide COCO's archive from the user's own later calls.
    """
    import platformdirs

    opener = OpenerDirector()
    opener.add_handler(_Offline())
    install_opener(opener)
    platformdirs.user_cache_dir = lambda *_, **__: str(scratch / "cache")
    import cocopp

    for testbed in vars(cocopp.testbedsettings).values():
        settings = getattr(testbed, "settings", {})
        if (name := settings.get("reference_algorithm_filename") or "").startswith("refalgs"):
            copy = shutil.copyfile(Path(cocopp.__file__).parent / name, scratch / Path(name).name)
            settings["reference_algorithm_filename"] = str(copy)  # it unpacks this beside itself
    return cocopp


def main() -> None:
    gc.set_threshold(100_000)  # figures are made of many small objects
    job = json.loads(Path("job.json").read_text(encoding="utf-8"))
    cocopp = import_cocopp(Path.cwd())
    settings = cocopp.genericsettings
    settings.figure_file_formats = ["svg", "pdf"] if job["pdf"] else ["svg"]
    settings.isNoisy = job["noisy"]  # else its pages ask for the noiseless suite's figures
    names = [Path(folder).name for folder in job["folders"]]
    set_looks(cocopp, names, job["styles"], job["reference"])
    for testbed in vars(cocopp.testbedsettings).values():
        if getattr(testbed, "settings", {}).get("instancesOfInterest"):
            testbed.settings["instancesOfInterest"] = None  # else it drops all but instances 1-15
    cocopp.matplotlib.rcParams["svg.hashsalt"] = "cocopp"  # equal figures, equal files
    cocopp.matplotlib.rcParams["axes.titley"] = 1.0  # where it would go, after much measuring
    random.seed(1)
    np.random.seed(1)
    with quicker(cocopp.__version__, job["jobs"]):
        outcome = cocopp.main(["--no-interactive", "-o", "out", *job["folders"]])
    if isinstance(outcome, int):
        raise RuntimeError("cocopp refused its input")


if __name__ == "__main__":
    main()
