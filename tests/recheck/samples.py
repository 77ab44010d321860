"""One small result of each kind that `verify` reads."""

from functools import cache

import numpy as np
from scipy import sparse

import exactbethe as eb
from exactbethe import TV, XXZ, Dimer, Fock, Hubbard, Richardson, Roots, TavisCummings

TURNING = [[1, "1j", 0], ["-1j", 0, "sqrt(2)"], [0, "sqrt(2)", "pi"]]


def spins(family, **more):
    return eb.Spins(family, ["1/2", 1], 2, [0.1, 0.3], point=0.7, **more)


def ladder(size):
    """Positive hops round triangles, so that no choice of phases makes them all negative."""
    hops = sparse.diags_array([np.full(size - k, 0.7 / k) for k in (1, 2)], offsets=[1, 2])
    return hops + hops.T, sparse.diags_array(np.linspace(0.01, -0.02, size))


def driven(size):
    hops, field = ladder(size)
    return eb.Matrix([hops, ("cos(t)", field)], observables={"place": field})


# The function, its arguments, and its options beside the digits.
WITH_ROOTS = {
    "xxx": (XXZ(4, 2), {}),
    "past half filling": (XXZ(5, 3, 2.5), {}),
    "gapless": (XXZ(5, 2, 0.3), {}),
    "ferromagnetic": (XXZ(4, 2, -1.7, J=-2, pauli=True), {}),
    "staggered": (XXZ(4, 3, -1), {}),
    "phantoms": (XXZ(6, 2, 0.5), {}),
    "twisted": (XXZ(4, 2, 0.4, twist=0.7), {}),
    "open": (XXZ(5, 3, 1, "open"), {}),
    "open gapped": (XXZ(4, 2, 1.5, "open"), {}),
    "t-v": (TV(4, 2, 1.3), {}),
    "open t-v": (TV(5, 4, 1.3, boundary="open"), {}),
    "richardson": (Richardson([0, 1, 1, 3], 2, "2/3"), {}),
    "critical": (Richardson([0, 1], 2, 2), {}),
    "dimer": (Dimer(N=2, c=0.5, delta=1), {}),
    "cavity": (TavisCummings(N=2, M=4, g=0.4, delta=0.3), {}),
    "singular cavity": (TavisCummings(N=1, M=2, g=1, delta=1), {}),
    "spins": (spins("xxx", twist=0.4), {}),
    "easy plane": (spins("xxz", twist=0.4, anisotropy=0.6), {}),
    "easy axis": (spins("xxz", twist=0.4, anisotropy=1.6), {}),
    "gaudin": (spins("gaudin", field=0.4), {}),
    "long ring": (XXZ(20, 6, 0.5), {"state": 0, "observe": "szsz_0_1,sxsx_1_2,sz_0"}),
    "long holes": (TV(16, 11, 2.5), {"state": 0, "observe": "nn_0_1"}),
    "long open": (XXZ(15, 9, 0.7, "open"), {"state": 0}),
    "boundary root": (XXZ(10, 5, 1.3, "open"), {"state": 0}),
    "highest": (XXZ(14, 4, 0.3), {"state": -1}),
    "numbered": (XXZ(12, 6), {"quantum_numbers": "-1,0,2"}),
    "long pairing": (Richardson(range(10), 4, 0.8), {"state": 0, "observe": "n_2"}),
    "long hubbard": (Hubbard(6, 3, 3, 6), {"state": 0, "observe": "double_occupancy"}),
    "open hubbard": (Hubbard(5, 3, 3, -3, boundary="open"), {"state": 0}),
}
SPECTRA = WITH_ROOTS | {
    "matrix": (eb.Matrix(TURNING), {}),
    "hubbard": (Hubbard(3, 1, 1, 4), {"amplitudes": True, "observe": "double_occupancy"}),
    "ring states": (XXZ(4, 2, 0.3), {"amplitudes": True, "observe": "szsz_0_1,sxsx_0_2,energy"}),
    "dimer states": (Dimer(N=2, c=0.5, delta=1), {"amplitudes": True, "observe": "n_a,coherence"}),
    "one large state": (XXZ(10, 3, 0.8), {"state": 0, "amplitudes": True, "observe": "szsz_0_3"}),
    "descendant": (XXZ(7, 3, 1, "open"), {"quantum_numbers": "1,3", "amplitudes": True}),
    "fermion holes": (
        TV(8, 5, 0.6, boundary="open"),
        {"quantum_numbers": "1,2,4", "amplitudes": True},
    ),
    "numbered electrons": (
        Hubbard(3, 2, 1, 3, boundary="open"),
        {"quantum_numbers": "1,2,3,2", "amplitudes": True, "observe": "double_occupancy"},
    ),
    "mirror images": (XXZ(21, 3, 0), {"state": 0}),
    "ferromagnet": (XXZ(9, 3, J=-1), {"state": 0}),
    "free electrons": (Hubbard(6, 3, 1, 0), {"state": 0, "observe": "double_occupancy"}),
    "floquet": (eb.Matrix([TURNING, ("cos(t)", np.diag([1, 0, 0]))]), {"period": "2*pi"}),
    "one floquet state": (Dimer(N=2, c=0.5, delta="cos(2*t)"), {"period": "pi", "state": 1}),
    "in doubles": (Hubbard(5, 2, 2, 3, boundary="open"), {"digits": 9}),
    "counted": (driven(90), {"state": 1, "digits": 9}),
}
GENERAL = {"method": "general"}
THREE = eb.Spins("gaudin", ["1/2", 1, "1/2"], 3, [0.5, -2, 1], field=1)
RUNS = {
    "bethe": (Dimer(N=2, c=0.9, delta="cos(t)"), eb.Eigenstate(0), [0, 0.5, -0.2], {}),
    "general": (Dimer(N=2, c=0.9, delta="t"), eb.Eigenstate(0), [0.2], GENERAL),
    "polynomial chart": (TavisCummings(N=1, M=3, g=1, delta="t"), Fock(1, 2), [0.5, 1], {}),
    "quench": (XXZ(4, 2, "t", twist=0.3), Fock(1, 0, 1, 0), [0.5], {"observe": "sz_0,sxsx_0_1"}),
    "electrons": (Hubbard(3, 2, 1, "t"), Fock(1, 1, 0, 0, 1, 0), [1], {}),
    "two spins": (spins("xxx", twist="0.4 + t"), eb.Eigenstate(0), [0.05], GENERAL),
    "two easy spins": (spins("xxz", anisotropy=1.6, twist=0.4), Roots([1, "1j"]), [0.1], GENERAL),
    "three spins": (THREE, Roots([0.3, "1j", "2 + 1j"]), [0.02], GENERAL),
    "ring from roots": (XXZ(4, 2, -1), Roots(["0.3 + 1j"]), [0.2], {}),
    "pairs from roots": (Richardson([0, 1, 3], 2, 0.5), Roots([0.3, "1j"]), [0.2], {}),
    "run in doubles": (driven(40), eb.Eigenstate(0), [0.5, 1], {"digits": 9}),
}


@cache
def sample(name, digits=12):
    if name in SPECTRA:
        model, options = SPECTRA[name]
        return eb.roots(model, **({"digits": digits} | options)).to_dict()
    *arguments, options = RUNS[name]
    return eb.evolve(*arguments, **({"digits": digits} | options)).to_dict()
