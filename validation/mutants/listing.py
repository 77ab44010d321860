"""Which code is trusted, and its mutants."""

import ast
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatch
from pathlib import Path

import exactbethe
from validation.mutants import notes
from validation.mutants.sites import changes
from validation.mutants.sites.syntax import Change, is_read

PACKAGE = Path(exactbethe.__file__).parent

# A new file is trusted, and so gets mutants, unless it is listed here.
UNTRUSTED = {
    "*guesses/*": "A validator checks each guess.",
    "*approx_*": "The same.",
    "cli/*": "It shows results.",
    "rendering/*": "The same.",
    "processes.py": "It runs work, or stops it.",
    "arithmetic/ahead.py": "The same.",
    "arithmetic/budget.py": "The same.",
    "arithmetic/memory.py": "The same.",
    "sweeping/cluster.py": "The same.",
    "sweeping/pool.py": "The same.",
    "sweeping/worker.py": "The same.",
    "*slips.py": "It suggests why a row was refuted, after the verdict.",
    "checking/*_causes.py": "The same.",
}
_NUMERICS = re.compile(r"\b(flint|numpy|mpmath|balls|Ball|Bounds|Intervals|rounding)\b")


@dataclass(frozen=True)
class Mutant:
    """`name` holds no line number, so it outlives changes elsewhere in the file."""

    file: str
    function: str
    name: str
    definition: ast.FunctionDef
    node: ast.expr
    change: str

    @property
    def replacement(self) -> str:
        return self.change.replace("{}", ast.unparse(self.node))


def _functions(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.FunctionDef]]:
    for node in body:
        if isinstance(node, ast.ClassDef):
            yield from _functions(node.body, f"{prefix}{node.name}.")
        elif isinstance(node, ast.FunctionDef) and "approx" not in node.name:
            yield prefix + node.name, node


def _extra(definition: ast.FunctionDef, expression: str, replacement: str) -> Iterator[Change]:
    text = ast.unparse(ast.parse(expression))
    for node in ast.walk(definition):
        if is_read(node) and ast.unparse(node) == text:
            yield node, f"put {replacement} for", replacement


def mutants() -> Iterator[Mutant]:
    extras = list(notes.extras())
    for path in sorted(PACKAGE.rglob("*.py")):
        file, source = path.relative_to(PACKAGE).as_posix(), path.read_text(encoding="utf-8")
        if any(fnmatch(file, pattern) for pattern in UNTRUSTED):
            continue
        has_numerics = file.startswith(("solvers", "recheck")) or bool(_NUMERICS.search(source))
        for function, definition in _functions(ast.parse(source).body):
            found = changes(definition, has_numerics)
            for extra in extras:
                found += _extra(definition, *extra[2:]) if extra[:2] == (file, function) else ()
            seen: Counter[str] = Counter()
            for node, kind, change in found:
                name = f"{file} {function}: {kind} {ast.unparse(node)}"
                seen[name] += 1
                name += f" #{seen[name]}" if seen[name] > 1 else ""
                yield Mutant(file, function, name, definition, node, change)


def stale_notes(every: list[Mutant]) -> list[str]:
    """What the notes name, but the code no longer has."""
    names = [mutant.name for mutant in every]
    added = [
        f"{file} {function}: put {replacement} for {ast.unparse(ast.parse(expression))}"
        for file, function, expression, replacement in notes.extras()
    ]
    return [
        *(p for p in notes.patterns() if not any(notes.matches(name, p) for name in names)),
        *sorted(set(added) - set(names)),
    ]
