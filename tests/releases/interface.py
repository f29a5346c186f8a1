"""The public interface of the installed bbob-arena: keywords with their defaults, and flags.

`python tests/releases/interface.py VERSION` records it, once for each release.
"""

import inspect
import io
import json
import re
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

import bbob_arena
from bbob_arena import cli

FILE = Path(__file__).with_name("interfaces.json")


def interface():
    """By function, class or command, its parts as words."""
    found = {}
    for name in bbob_arena.__all__:
        member = getattr(bbob_arena, name)
        if inspect.isclass(member):
            parts = {*dir(member), *getattr(member, "__dataclass_fields__", ())}
            found[f"{name}."] = sorted(part for part in parts if part[0] != "_")
        if inspect.isfunction(member) or name == "Function":
            parameters = inspect.signature(member).parameters.values()
            found[f"{name}()"] = [str(p.replace(annotation=p.empty)) for p in parameters]
    for command in sorted(cli.COMMANDS, key="list".__eq__):  # in 0.1.0, none can follow `list`
        with redirect_stdout(io.StringIO()) as text, suppress(SystemExit):
            cli.main([command, "--help"])
        found[command] = re.findall(r"^  (--[\w-]+)", text.getvalue(), re.MULTILINE)
    return found


if __name__ == "__main__":
    recorded = json.loads(FILE.read_text()) if FILE.exists() else {}
    recorded[sys.argv[1]] = {name: " ".join(parts) for name, parts in interface().items()}
    FILE.write_text(json.dumps(recorded, indent=1) + "\n")
