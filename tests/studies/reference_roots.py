"""The dimer's and the cavity's roots in mpmath, by dense diagonalization and nothing of ours."""

from itertools import combinations

from mpmath import mp

from validation import polynomials


def dimer_matrix(size, kappa, delta):
    matrix = mp.diag([delta * (size - k) + kappa * k * (size - k) for k in range(size + 1)])
    for k in range(size):
        matrix[k, k + 1] = matrix[k + 1, k] = mp.sqrt((k + 1) * (size - k))
    return matrix


def zeros(rising):
    return polynomials.zeros(rising, maxsteps=500, extraprec=400)


def dimer_roots(amplitudes, c, delta):
    size = len(amplitudes) - 1
    total, basis = [0] * (size + 1), [mp.mpf(1)]
    for k, amplitude in enumerate(amplitudes):
        for power, value in enumerate(basis):
            total[power] += amplitude * mp.sqrt(mp.binomial(size, k)) * value
        basis = [high - k * c * c * low for high, low in zip([0, *basis], [*basis, 0])]
    return [(z + delta) / c for z in zeros(total)]


def eigenpair(matrix, index):
    values, vectors = mp.eigsy(matrix)
    vector = vectors[:, index]
    return values[index], vector * mp.sign(vector[0])


def dimer_eigenroots(size, c, delta, index):
    return dimer_roots(list(eigenpair(dimer_matrix(size, (c * c).real, delta), index)[1]), c, delta)


def cavity_eigenroots(atoms, count, g, delta, index):
    """For count ≤ atoms."""
    matrix = mp.diag([delta * (k - mp.mpf(atoms) / 2) for k in range(count + 1)])
    for k in range(count):
        matrix[k, k + 1] = matrix[k + 1, k] = g * mp.sqrt((count - k) * (k + 1) * (atoms - k))
    vector = eigenpair(matrix, index)[1]
    norms = (mp.fac(count - k) * mp.fac(k) * mp.ff(atoms, k) for k in range(count + 1))
    return [g * y for y in zeros([value / mp.sqrt(n) for value, n in zip(vector, norms)])]


def separation(roots):
    return min(abs(a - b) for a, b in combinations(roots, 2))


def fastest(roots_at, step="1e-40"):
    """max |dλ/dp| at p = 0, by central differences."""
    step = mp.mpf(step)
    before, after = roots_at(-step), roots_at(step)
    return max(min(abs(a - b) for b in before) for a in after) / (2 * step)
