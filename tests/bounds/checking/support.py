"""A model whose balls are as wide as a test likes, and tables read without a judge."""

from dataclasses import dataclass, field
from fractions import Fraction

from flint import acb, arb

from exactbethe.arithmetic.balls import exact_fraction, squared_modulus
from exactbethe.checking.claims import SeriesClaims, SpectrumClaims, StateClaim
from exactbethe.checking.ranks import Ranks
from exactbethe.checking.tables.layout.readings import readings_of
from exactbethe.checking.tables.names import Vocabulary
from exactbethe.checking.tables.parsers.numbers import entry_of
from exactbethe.checking.tables.sheet import Wanted
from exactbethe.checking.tables.sources import sheet_of_object, sheet_of_text
from exactbethe.checking.tolerance import Bounds, Tolerance
from exactbethe.errors import Undecided
from exactbethe.models.eigenstates.finder import Found
from exactbethe.models.level import Level
from exactbethe.solvers.sparse import SparseMatrix


def assert_spans(error, low, high, slack=1e-6):
    """Bounds, or a ball, hold [low, high] and hardly more."""
    ends = error if isinstance(error, Bounds) else (error.lower(), error.upper())
    lower, upper = map(exact_fraction, ends)
    assert low - slack <= lower <= Fraction(low) and Fraction(high) <= upper <= high + slack


def claim(energy=None, roots=None, amplitudes=None, **values):
    return StateClaim(
        None if energy is None else entry_of(energy),
        None if roots is None else list(map(entry_of, roots)),
        {name: entry_of(value) for name, value in values.items()},
        None if amplitudes is None else list(map(entry_of, amplitudes)),
    )


def level(index, energy, roots=None, at_infinity=None, **details):
    roots = None if roots is None else list(map(acb, roots))
    return Level(index, arb(energy), "", roots, at_infinity, details=details)


@dataclass
class Toy:
    """H and the observable z are diagonal, and z is known only to within `blur`.

    The levels after the first `reached` are undecided. It is its own finder.
    """

    states: list
    z: tuple = (0, 1, 0.5, 0.25)
    blur: float = 0
    reached: int | None = None
    is_one_level: bool = True
    derived: dict = field(default_factory=dict)

    observables, has_unsigned_roots = ("energy", "z", "w"), False
    digits, guard_bits, search_bits = 6, 64, 0

    def __post_init__(self):
        self.dimension = len(self.states)

    def judged(self, judge, claims, tol, **ranks):
        rows = SpectrumClaims(states=claims)
        return judge(self, {}, rows, Tolerance.of(tol), Ranks(**ranks)).judge()

    def levels(self, values, index, digits):
        for state in self.states if index is None else [self.states[index]]:
            if self.reached is not None and state.index >= self.reached:
                raise Undecided("out of reach")
            yield state

    def energies(self, values, digits):
        return (state.energy for state in self.levels(values, None, digits))

    def hamiltonian(self, values):
        return SparseMatrix.diagonal([state.energy for state in self.states])

    def observe(self, state):
        mean = sum(z * squared_modulus(amplitude) for z, amplitude in zip(self.z, state))
        return {"z": mean + arb(0, self.blur), "w": arb(0)}

    def observable_matrices(self):
        return {"z": (SparseMatrix.diagonal(list(self.z[: self.dimension])), True)}

    def vector(self, index):
        return [acb(int(k == index)) for k in range(self.dimension)]

    def find(self, level, is_patient):
        return Found([self.vector(level.index)], level)

    def level_within(self, level, is_patient, tolerance):
        others = self.states[level.index].details.get("degenerate_with", [])
        span = [self.vector(k) for k in sorted([level.index, *others])]
        return Found(span, level, others=others, is_one_level=self.is_one_level)

    def by_derivative(self, level, names):
        return self.derived

    def _itself(self, *_):
        return self

    def _nothing(self, *_):
        return None

    observing = finder = _itself
    require_reach = root_period = explain_rejection = _nothing


def verdicts(reckoning):
    return [row.verdict for row in reckoning.rows]


def wanted(columns="", layout="", **options):
    options = {"most_roots": 2, "dimension": 2} | options
    return Wanted(Vocabulary(("energy", "n_a")), columns.split(), layout.split(), **options)


def sheet(data, asked):
    return (sheet_of_text if isinstance(data, str) else sheet_of_object)(data, asked)


def claims_in(data, *names, **options):
    asked = wanted(*names, **options)
    return next(readings_of(sheet(data, asked), asked)).claims


def numbers_in(data, *names, **options):
    """Each row's time and values, or its energy, observables and roots."""
    claims = claims_in(data, *names, **options)
    if isinstance(claims, SeriesClaims):
        rows = zip(claims.times, *claims.values.values())
    else:
        rows = ([*s.entries(), *(s.values or {}).values()] for s in claims.states)
    return [[complex(x.ball()) if x.is_finite else None for x in row] for row in rows]
