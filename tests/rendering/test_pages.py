"""Every kind of result has a page, and no damage to one is an internal error."""

from dataclasses import replace
from functools import cache

import pytest

import exactbethe as eb
from exactbethe.api.reporting import read_chapters
from exactbethe.models.spins.model import Spins
from exactbethe.rendering.document import Figure
from exactbethe.rendering.drawing import picture

DIMER = eb.Dimer(N=2, c=0.531, delta=0.697)
CAMPAIGN = {
    "format": 1,
    "command": "validation",
    "verdict": "refuted",
    "summary": "One of two.",
    "versions": {"exactbethe": "0"},
    "cases": [
        {"name": "a", "passed": True, "digits": 31, "verify": "certified", "seconds": 1.5},
        {"name": "b", "passed": False, "digits": None, "seconds": 0.1, "reason": "It missed."},
    ],
}


def evolve(model, initial, **options):
    return eb.evolve(model, initial, **{"times": [0.1, 0], "digits": 8} | options)


def obstruction(shift):
    model = Spins(family="xxx", spins=["1/2"] * 3, M=1, shifts=[shift, -0.4, 0.9], twist=0.7)
    return eb.study("obstruction", model, eb.Eigenstate(0), digits=8)


# Each kind's result, and words that its report must hold.
KINDS = {
    "one state": (lambda: eb.roots(DIMER, state=-1, digits=8), "roots problem.toml --state 2"),
    "no lambda": (lambda: eb.roots(eb.Dimer(N=2, c=0, delta=1), digits=8), "Re $`z`$"),
    "descendants": (lambda: eb.roots(eb.XXZ(sites=4, M=1), digits=8), "| 1 at infinity |"),
    "stopped": (lambda: eb.roots(DIMER, max_seconds=1e-9), "Reason: the time limit"),
    "bethe": (lambda: evolve(DIMER, eb.Eigenstate(0)), "| 0 | 0.1 | roots |"),
    "escaped roots": (lambda: evolve(DIMER, eb.Fock(0, 2)), "does not test the root equations"),
    "polynomial only": (
        lambda: evolve(eb.TavisCummings(N=1, M=2, g=1, delta=1), eb.Fock(1, 1)),
        "No step was taken on the root equations",
    ),
    "refuted run": (
        lambda: replace(evolve(DIMER, eb.Eigenstate(0)), verdict="refuted", reason="At t = 1."),
        "enclosures are disjoint",
    ),
    "exact, at one time": (
        lambda: evolve(eb.Dimer(N=9, c=1, delta=1), eb.Fock(9, 0), times=[0], method="exact"),
        "at 1 output time, 0.",
    ),
    "check": (
        lambda: eb.check(eb.Dimer(N=1, c=1, delta=0), [-1.0, 1.5], columns="energy"),
        "| 2 | 1 | **refuted** | 0.5",
    ),
    "verify": (lambda: eb.verify(eb.roots(DIMER, digits=8)), "proved a second time"),
    "obstruction": (lambda: obstruction("0.3 + t"), "The residual of order"),
    "no obstruction": (lambda: obstruction("0.3"), "Nothing is proved either way"),
    "validation": (lambda: CAMPAIGN, "| `b` | FAILED |"),
}


@cache
def result_of(kind):
    return KINDS[kind][0]()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_renders(kind, tmp_path, blank_figures):
    _, markdown, _ = eb.report(result_of(kind), out=tmp_path)
    assert KINDS[kind][1] in markdown.read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", ["one state", "exact, at one time", "check", "validation"])
def test_figures_draw_from_little(kind):
    (chapter,) = read_chapters([result_of(kind)])
    figures = [block for block in chapter.sections["Figures"] if isinstance(block, Figure)]
    assert figures
    assert all(b"<svg" in picture(figure, "svg") for figure in figures)


@pytest.mark.parametrize(
    "kind", ["descendants", "bethe", "check", "verify", "obstruction", "validation"]
)
def test_damage_is_bad_input_or_harmless(kind, refusals_of_damage):
    result = result_of(kind)
    assert refusals_of_damage(result if isinstance(result, dict) else result.to_dict()) > 60
