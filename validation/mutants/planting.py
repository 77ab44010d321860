"""Puts a mutant into the running process by swapping a function's code, or watches its site."""

import ast
import builtins
import copy
import gc
from collections import defaultdict
from fractions import Fraction
from importlib import import_module
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

from exactbethe.arithmetic.balls import largest, smallest
from exactbethe.recheck.balls import Ball
from exactbethe.solvers.doubles import rounding
from validation.mutants.listing import PACKAGE, Mutant
from validation.mutants.sites.conditions import WAIVED


def _scaled(value: Any, numerator: int, denominator: int = 1) -> Any:
    if isinstance(value, list | tuple):
        members = [_scaled(member, numerator, denominator) for member in value]
        return value._make(members) if hasattr(value, "_make") else members
    if isinstance(value, int):
        return value * numerator // denominator
    if isinstance(value, Fraction | Ball):
        return value * Fraction(numerator, denominator)
    return None if value is None else value * (numerator / denominator)


def _of_one(members: Any, wanted: bool) -> bool:
    """`wanted` if one member is so, or if there is none."""
    listed = np.ravel(members).tolist() if hasattr(members, "ndim") else list(members)
    return wanted == (not listed or wanted in map(bool, listed))


def _upper_reversed(ball: Any) -> Any:
    if isinstance(ball, str):
        return ball.lower()
    return ball.lower() if hasattr(ball, "lower") else abs(ball.mid)


builtins._mutant = HELP = SimpleNamespace(  # type: ignore[attr-defined]
    scaled=_scaled,
    of_one=_of_one,
    up_reversed=lambda value: value * (1 - 2.0**-28),
    down_reversed=rounding.up,
    upper_reversed=_upper_reversed,
    largest_reversed=lambda bounds: smallest(list(bounds) or [largest([])]),
    smallest_reversed=largest,
    may_be_zero=lambda x: x.contains(0) if hasattr(x, "contains") else x.is_zero(),
)


def _unchanged_answer(mutant: Mutant) -> bool | None:
    """For a weakened condition, the answer that the mutant gives too."""
    if ": loosen " in mutant.name and isinstance(mutant.node, ast.Compare):
        return True
    if ": thin " in mutant.name:
        return mutant.change.endswith("True)")
    return next((wanted for wanted, text in WAIVED.items() if text == mutant.change), None)


class _Watching(ast.NodeTransformer):
    def __init__(self, sites: dict[int, list[int]]) -> None:
        self._sites = sites

    def visit(self, node: Any) -> Any:
        numbers, node = self._sites.get(id(node), ()), self.generic_visit(node)
        for number in numbers:
            call = ast.parse(f"_mutant.saw(_mutant.reached({number}))", mode="eval").body
            call.args.append(node)  # type: ignore[attr-defined]
            node = call
        return node


class Planter:
    """Every reference to a function sees its new code, wherever it was imported."""

    def __init__(self, every: list[Mutant]) -> None:
        self._every = every
        for file in sorted({mutant.file for mutant in every}):
            module = f"exactbethe/{file}".removesuffix(".py").removesuffix("/__init__")
            import_module(module.replace("/", "."))
        functions = (item for item in gc.get_objects() if type(item) is FunctionType)
        self._live = {
            (item.__code__.co_filename, item.__code__.co_qualname): item for item in functions
        }

    def _install(self, mutant: Mutant, definition: ast.FunctionDef) -> None:
        path, tree = str(PACKAGE / mutant.file), ast.parse("class Holder: pass")
        tree.body[0].body = [definition]  # type: ignore[attr-defined]
        code = compile(ast.fix_missing_locations(tree), path, "exec")
        for name in ("Holder", definition.name):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        self._live[path, mutant.function].__code__ = code

    def plant(self, mutant: Mutant) -> None:
        replacement = ast.parse(mutant.replacement, mode="eval").body
        self._install(mutant, copy.deepcopy(mutant.definition, {id(mutant.node): replacement}))

    def watch(self) -> tuple[set[int], set[int]]:
        """Two sets that fill with numbers of mutants: those whose function has run, by its first
        mutant, and those that would have changed a value. No other mutant can fail a test."""
        entered: set[int] = set()
        felt: set[int] = set()
        unchanged = list(map(_unchanged_answer, self._every))

        def reached(number: int) -> int:
            """Before the site is evaluated, since a requirement that fails does not return."""
            if unchanged[number] is None:
                felt.add(number)
            return number

        def saw(number: int, value: Any) -> Any:
            if number not in felt and (
                isinstance(value, np.ndarray) or bool(value) != unchanged[number]
            ):
                felt.add(number)
            return value

        HELP.reached, HELP.saw, HELP.entered = reached, saw, entered.add
        by_function = defaultdict(list)
        for number, mutant in enumerate(self._every):
            by_function[mutant.definition].append(number)
        for definition, numbers in by_function.items():
            copies: dict[int, Any] = {}
            watched, sites = copy.deepcopy(definition, copies), defaultdict(list)
            for number in numbers:
                sites[id(copies[id(self._every[number].node)])].append(number)
            watched = _Watching(sites).visit(watched)
            watched.body.insert(0, ast.parse(f"_mutant.entered({numbers[0]})").body[0])
            self._install(self._every[numbers[0]], watched)
        return entered, felt
