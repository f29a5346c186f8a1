"""`bbob-arena run`, from a fresh clone: python scripts/run_bbob.py --solver eamd"""

import sys

if __name__ == "__main__":
    try:
        from _environment import run_module

        run_module("bbob_arena", ["run", *sys.argv[1:]])
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(130)
