"""Finds the places of one function at which a small change would make its proof unsound."""

import ast

from validation.mutants.sites import conditions, roundings, terms
from validation.mutants.sites.syntax import Change, is_read


def changes(function: ast.FunctionDef, has_numerics: bool) -> list[Change]:
    """In order of their place in the source. Without numerics, `lower` is a method of text."""
    finders = (terms, roundings, conditions) if has_numerics else (conditions,)
    found = dict.fromkeys(change for finder in finders for change in finder.changes(function))
    read = (change for change in found if is_read(change[0]))
    return sorted(read, key=lambda c: (c[0].lineno, c[0].col_offset, c[1]))
