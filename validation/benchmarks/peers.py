"""The peers' programs for the paper's drive. Each runs as its own process:

    python validation/benchmarks/peers.py JOB [N]

and prints, as JSON, the coherence at t = 10 (or the largest root) and the seconds that it took
after its imports.
"""

import json
import sys
import time
from math import comb

C, DELTA, STOP = "0.531", "0.697", 10
HEYOKA_BITS = 110
ODEFUN_DEGREE = 38  # The fastest of 20, 28, 38 and the default, 51.


def ground_state(size, delta):
    """mpmath's ground state, at its current precision."""
    from mpmath import mp

    return list(mp.eigh(hamiltonian(size, delta))[1][:, 0])


def hamiltonian(size, delta):
    from mpmath import mp

    matrix = mp.zeros(size + 1)
    for k in range(size + 1):
        matrix[k, k] = (delta + mp.mpf(C) ** 2 * k) * (size - k)
        if k < size:
            matrix[k, k + 1] = matrix[k + 1, k] = mp.sqrt((k + 1) * (size - k))
    return matrix


def roots_of(state):
    """The roots z = cλ − Δ of a state."""
    from mpmath import mp

    size, kappa, falling = len(state) - 1, mp.mpf(C) ** 2, [state[-1]]
    for k in range(size - 1, -1, -1):
        falling = [high - k * kappa * low for high, low in zip([*falling, 0], [0, *falling])]
        falling[-1] += state[k] * mp.sqrt(comb(size, k))
    return mp.polyroots(falling, maxsteps=500, extraprec=100)  # mpmath 1.3 has no other order.


def state_of(roots):
    from mpmath import mp

    size, kappa, state = len(roots), mp.mpf(C) ** 2, [1]
    for root in roots:
        kept = [value * (k * kappa - root) for k, value in enumerate(state)]
        state = [low + high for low, high in zip([*kept, 0], [0, *state])]
    return [value / mp.sqrt(comb(size, k)) for k, value in enumerate(state)]


def coherence(state):
    from mpmath import mp

    size = len(state) - 1
    hop = sum(mp.conj(state[k + 1]) * state[k] * mp.sqrt((k + 1) * (size - k)) for k in range(size))
    return abs(hop) / size / sum(abs(value) ** 2 for value in state)


def times(a, b):
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def heyoka_solve(hy, equations, start):
    """The state at t = 10, with dense output at the same eleven times as the product's."""
    from mpmath import mp

    def real(value):
        return hy.real(mp.nstr(mp.mpf(value), 45), HEYOKA_BITS)

    import numpy as np

    state = np.array([real(part) for value in start for part in (mp.re(value), mp.im(value))])
    solver = hy.taylor_adaptive(equations(real), state, fp_type=hy.real, prec=HEYOKA_BITS)
    last = solver.propagate_grid(np.array([real(t) for t in range(STOP + 1)]))[-1][-1]
    return [mp.mpc(str(x), str(y)) for x, y in zip(last[::2], last[1::2])]


def heyoka_roots(hy, size):
    from mpmath import mp

    def equations(real):
        z = [hy.make_vars(f"x{n}", f"y{n}") for n in range(size)]
        delta, kappa = real(DELTA) + hy.cos(hy.time * hy.time), real(mp.mpf(C) ** 2)
        ratio = {}
        for n in range(size):
            for j in range(n):
                x, y = z[n][0] - z[j][0], z[n][1] - z[j][1]
                scale = kappa / (x * x + y * y)
                ratio[n, j], ratio[j, n] = (x * scale, -y * scale), (-x * scale, y * scale)
        system = []
        for n, (x, y) in enumerate(z):
            plus = minus = None
            for a, b in (ratio[n, j] for j in range(size) if j != n):
                up, down = (real(1) + a, b), (real(1) - a, -b)
                plus, minus = (times(plus, up), times(minus, down)) if plus else (up, down)
            pull = times(times((x, y), (x + delta, y)), minus)
            system += [(x, pull[1] - plus[1]), (y, plus[0] - pull[0])]
        return system

    start = roots_of(ground_state(size, mp.mpf(DELTA) + 1))
    return coherence(state_of(heyoka_solve(hy, equations, start)))


def heyoka_fock(hy, size):
    from mpmath import mp

    def equations(real):
        psi = [hy.make_vars(f"x{k}", f"y{k}") for k in range(size + 1)]
        drive, matrix = hy.cos(hy.time * hy.time), hamiltonian(size, mp.mpf(DELTA))
        middle = sum(matrix[k, k] for k in range(size + 1)) / (size + 1)
        system = []
        for k, (x, y) in enumerate(psi):
            own = real(matrix[k, k] - middle) + real(mp.mpf(size) / 2 - k) * drive
            near = [j for j in (k - 1, k + 1) if 0 <= j <= size]
            image = [
                hy.sum([own * psi[k][part]] + [real(matrix[k, j]) * psi[j][part] for j in near])
                for part in (0, 1)
            ]
            system += [(x, image[1]), (y, -image[0])]
        return system

    return coherence(heyoka_solve(hy, equations, [0] * size + [1]))


def mpmath_roots(mpmath, size):
    mp = mpmath.mp
    mp.dps = 32
    kappa, offset = mp.mpf(C) ** 2, mp.mpf(DELTA)

    def velocity(t, z):
        delta, result = offset + mp.cos(t * t), []
        for n, root in enumerate(z):
            ratios = [kappa / (root - other) for j, other in enumerate(z) if j != n]
            plus, minus = mp.fprod(1 + r for r in ratios), mp.fprod(1 - r for r in ratios)
            result.append(1j * (plus - root * (root + delta) * minus))
        return result

    start = [mp.mpc(root) for root in roots_of(ground_state(size, offset + 1))]
    return coherence(state_of(mp.odefun(velocity, 0, start, degree=ODEFUN_DEGREE)(STOP)))


def mpmath_spectrum(mpmath, size):
    mp = mpmath.mp
    mp.dps = 100
    vectors = mp.eigh(hamiltonian(size, mp.mpf(DELTA)))[1]
    sets = [roots_of(list(vectors[:, index])) for index in range(size + 1)]
    return (max(mp.re(root) for root in sets[0]) + mp.mpf(DELTA)) / mp.mpf(C)


def double_operators(size):
    import numpy as np

    k = np.arange(size + 1)
    hop = np.diag(np.sqrt((k[:-1] + 1) * (size - k[:-1])), 1)
    static = hop + hop.T + np.diag((float(DELTA) + float(C) ** 2 * k) * (size - k))
    return static, np.diag(size - k).astype(float), (k == size).astype(complex)


def scipy_fock(scipy, size):
    import numpy as np

    static, driven, start = double_operators(size)

    def velocity(t, state):
        return -1j * (static + np.cos(t * t) * driven) @ state

    run = scipy.solve_ivp(
        velocity, (0, STOP), start, "DOP853", range(STOP + 1), rtol=3e-14, atol=1e-15
    )
    return coherence(run.y[:, -1].tolist())


def qutip_fock(qutip, size):
    import math

    static, driven, start = map(qutip.Qobj, double_operators(size))
    options = {"method": "vern9", "rtol": 1e-14, "atol": 1e-15, "nsteps": 10**7}
    terms = [static, [driven, lambda t: math.cos(t * t)]]
    run = qutip.sesolve(terms, start, list(range(STOP + 1)), options=options)
    return coherence(run.states[-1].full().ravel().tolist())


JOBS = {
    "heyoka-roots": ("heyoka", heyoka_roots),
    "heyoka-fock": ("heyoka", heyoka_fock),
    "mpmath-roots": ("mpmath", mpmath_roots),
    "mpmath-spectrum": ("mpmath", mpmath_spectrum),
    "scipy-fock": ("scipy.integrate", scipy_fock),
    "qutip-fock": ("qutip", qutip_fock),
}

if __name__ == "__main__":
    from importlib import import_module

    from mpmath import mp

    mp.dps = 45
    name, job = JOBS[sys.argv[1]]
    library = import_module(name)
    began = time.perf_counter()
    value = job(library, int(sys.argv[2]))
    print(json.dumps({"value": mp.nstr(value, 40), "seconds": time.perf_counter() - began}))
