"""`bbob-arena run`, from a fresh clone: python scripts/run_bbob.py --solver eamd"""

import sys

from _environment import run_module

if __name__ == "__main__":
    run_module("bbob_arena", ["run", *sys.argv[1:]])
