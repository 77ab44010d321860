"""Lists the mutants, and puts one into the running process by swapping a function's code."""

import ast
import builtins
import copy
import gc
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import exactbethe
from exactbethe.arithmetic.balls import largest, smallest
from exactbethe.solvers.doubles import rounding
from validation.mutants.sites import changes

PACKAGE = Path(exactbethe.__file__).parent

TRUSTED = (
    "solvers/*",
    "certify/routes/bethe/*",
    "certify/routes/doubles.py",
    "certify/sampling*",
    "certify/publishing.py",
    "arithmetic/balls.py",
    "arithmetic/decimals.py",
    "models/*/ground.py",
    "models/chains/long.py",
    "models/chains/magnons/*",
    "models/eigenstates/*",
    "models/levels_in_doubles.py",
)

REACHED: set[tuple[str, str]] = set()
"""The files and functions that have run since `watch`."""


def _scaled(value: Any, factor: float) -> Any:
    if isinstance(value, list | tuple):
        return [_scaled(member, factor) for member in value]
    return None if value is None else value * factor


builtins._mutant = SimpleNamespace(  # type: ignore[attr-defined]
    reached=REACHED.add,
    scaled=_scaled,
    up_reversed=lambda value: value * (1 - 2.0**-28),
    down_reversed=rounding.up,
    upper_reversed=lambda ball: ball.lower() if hasattr(ball, "lower") else abs(ball.mid),
    largest_reversed=lambda bounds: smallest(list(bounds) or [largest([])]),
    smallest_reversed=largest,
)


@dataclass(frozen=True)
class Mutant:
    """`name` holds no line number, so it outlives changes elsewhere in the file."""

    file: str
    function: str
    name: str
    kind: str
    definition: ast.FunctionDef
    node: ast.expr
    replacement: str


def _functions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node.body, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef) and "approx" not in node.name:
            yield prefix + node.name, node


def mutants() -> Iterator[Mutant]:
    for path in sorted(PACKAGE.rglob("*.py")):
        file = path.relative_to(PACKAGE).as_posix()
        if "guesses/" in file or not any(fnmatch(file, pattern) for pattern in TRUSTED):
            continue
        for function, definition in _functions(ast.parse(path.read_text(encoding="utf-8")).body):
            seen: Counter[str] = Counter()
            for node, kind, text in changes(definition):
                name = f"{file} {function}: {kind} {ast.unparse(node)}"
                seen[name] += 1
                name += f" #{seen[name]}" if seen[name] > 1 else ""
                replacement = text.replace("{}", ast.unparse(node))
                yield Mutant(file, function, name, kind, definition, node, replacement)


class Planter:
    """Every reference to a function sees its new code, wherever it was imported."""

    def __init__(self, planned: list[Mutant]) -> None:
        self._definitions = {(m.file, m.function): m.definition for m in planned}
        for file in {m.file for m in planned}:
            import_module(f"exactbethe.{file.removesuffix('.py').replace('/', '.')}")
        self._live = {
            (item.__code__.co_filename, item.__code__.co_qualname): item
            for item in gc.get_objects()
            if type(item) is FunctionType
        }

    def _install(self, file: str, function: str, definition: ast.FunctionDef) -> None:
        path, tree = str(PACKAGE / file), ast.parse("class Holder: pass")
        tree.body[0].body = [definition]  # type: ignore[attr-defined]
        code = compile(ast.fix_missing_locations(tree), path, "exec")
        for name in ("Holder", definition.name):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        self._live[path, function].__code__ = code

    def watch(self) -> None:
        """Makes each function that has a mutant note in REACHED that it ran."""
        for place, definition in self._definitions.items():
            noted = copy.copy(definition)
            noted.body = [*ast.parse(f"_mutant.reached({place!r})").body, *definition.body]
            self._install(*place, noted)

    def plant(self, mutant: Mutant) -> None:
        replacement = ast.parse(mutant.replacement, mode="eval").body
        changed = copy.deepcopy(mutant.definition, {id(mutant.node): replacement})
        self._install(mutant.file, mutant.function, changed)
