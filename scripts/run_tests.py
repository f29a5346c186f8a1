"""The test suite, from a fresh clone: python scripts/run_tests.py [PYTEST'S ARGUMENTS]"""

import os
import sys

from _environment import ROOT, run_module

if __name__ == "__main__":
    os.chdir(ROOT)
    run_module("pytest", sys.argv[1:], extras="[dev]")
