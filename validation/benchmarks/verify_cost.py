"""The CPU time of `verify` beside that of the first proof, for each kind of result.

python -m validation.benchmarks.verify_cost
"""

import time

import exactbethe as eb
from exactbethe import TV, XXZ, Fock, Hubbard, Richardson

SPINS = eb.Spins("xxz", [1, 1, 1], 3, [0, 0.3, -1], anisotropy=1.6, twist=0.4, point=0.7)
JOBS = {
    "XXX ring, 10 sites, M = 5": lambda: eb.roots(XXZ(10, 5)),
    "XXZ ring, Δ = 2, 12 sites, M = 3": lambda: eb.roots(XXZ(12, 3, 2)),
    "Twisted ring, 8 sites, M = 4": lambda: eb.roots(XXZ(8, 4, 0.3, twist=0.7)),
    "Open t-V chain, 8 sites, M = 4": lambda: eb.roots(TV(8, 4, 1.3, boundary="open")),
    "Richardson, 8 levels, M = 4": lambda: eb.roots(Richardson(range(8), 4, 0.5)),
    "Tavis-Cummings, N = 10, M = 20": lambda: eb.roots(
        eb.TavisCummings(N=10, M=20, g=1, delta=0.3)
    ),
    "Three spins 1": lambda: eb.roots(SPINS),
    "Amplitudes, ring of 8 sites": lambda: eb.roots(XXZ(8, 4, 0.3), amplitudes=True),
    "Ground state, XXX, 256 sites": lambda: eb.roots(XXZ(256, 128), state=0),
    "Ground state, open, Δ = 2, 16 sites": lambda: eb.roots(XXZ(16, 8, 2, "open"), state=0),
    "Ground state, Hubbard, 30 sites": lambda: eb.roots(Hubbard(30, 15, 15, 4), state=0),
    "Ground state, Richardson, 64 levels": lambda: eb.roots(Richardson(range(64), 32, 1), state=0),
    "Quasi-energies, dimer, N = 6": lambda: eb.roots(
        eb.Dimer(N=6, c=0.5, delta="cos(2*t)"), period="pi"
    ),
    "Quasi-energies, the same, 8 digits": lambda: eb.roots(
        eb.Dimer(N=6, c=0.5, delta="cos(2*t)"), period="pi", digits=8
    ),
    "1,225 levels of Hubbard's, 10 digits": lambda: eb.roots(Hubbard(7, 3, 3, 4), digits=10),
    "A driven ring of 48,620 states, 8 digits": lambda: eb.evolve(
        XXZ(18, 9, "1 + sin(t)"), Fock(*[1, 0] * 9), [1, 2], digits=8
    ),
}


def main():
    eb.verify(eb.roots(Hubbard(6, 3, 3, 4), state=0, digits=8))  # So that no job pays for imports.
    for name, job in JOBS.items():
        start = time.process_time()
        content = job().to_dict()
        middle = time.process_time()
        verdict = eb.verify(content).verdict
        first, second = middle - start, time.process_time() - middle
        print(
            f"| {name} | {first:.2f} | {second:.2f} | {second / first:.1f} | {verdict} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
