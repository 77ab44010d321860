"""Runs the tests on the lowest versions that pyproject.toml allows.

    python -m validation.lowest [PYTEST ARGUMENT]...

They are installed into .venv/lowest. A requirement with no lower bound gets whatever fits.
"""

import re
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
_BOUND = re.compile(r"([\w.\[\]-]+)>=([\w.]+)")


def pins() -> list[str]:
    """Of the product and of every extra but the benchmarks'."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    listed = project["dependencies"] + [r for k in extras if k != "benchmark" for r in extras[k]]
    return sorted({f"{bound[1]}=={bound[2]}" for bound in map(_BOUND.match, listed) if bound})


def main(arguments: list[str]) -> int:
    folder = ROOT / ".venv" / "lowest"
    venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    install = [python, "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}[dev]", *pins()]
    subprocess.run(install, check=True)
    print("Installed", ", ".join(pins()), flush=True)
    return subprocess.run([python, "-m", "pytest", "--quiet", *arguments], cwd=ROOT).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
