"""The ring operations that each algorithm takes, beside the bounds of Brox and Albuquerque, section 8."""

import random

import semisep_sym as ss

PRIME = 2**61 - 1
FIELD = ss.Zmod(PRIME)


class Counted:
    """An element that reports each + - * to its ring."""

    def __init__(self, ring, value):
        self.ring, self.value = ring, value

    def _result(self, value):
        self.ring.operations += 1
        return Counted(self.ring, value)

    def __add__(self, other):
        return self._result(self.value + other.value)

    def __sub__(self, other):
        return self._result(self.value - other.value)

    def __mul__(self, other):
        return self._result(self.value * other.value)


class Counter(ss.Ring):
    """Any ring, with a count of its operations. An inverse counts as one, and a square root as none."""

    def __init__(self, inner):
        self.inner, self.operations = inner, 0

    def from_int(self, integer):
        return Counted(self, self.inner.from_int(integer))

    def is_zero(self, x):
        return self.inner.is_zero(x.value)

    def inverse(self, x):
        self.operations += 1
        return self._counted(self.inner.inverse(x.value))

    def square_root(self, x):
        return self._counted(self.inner.square_root(x.value))

    def _counted(self, value):
        return None if value is None else Counted(self, value)


def bounds(n, k):
    """The paper's worst cases, for n = m k + r."""
    m, r = divmod(n, k)
    L = m.bit_length() - 1
    return {
        "recurrence": 3 * n + k - 3,
        "matrix-power": 24 * L + 7 * k + 6,
        "fibonacci": 18 * L + 7 * k + 12,
        "fibonacci-shifted": 18 * L + 7 * k + 12 + 3 * (k - r - 3),
        "eigenvalues": 4 * L + 7 * k + 19,
        "lewis": 6 * n + 3 * k - 3,
    }


def random_bands(k, seed=0):
    """Bands whose transfer matrix has its eigenvalues in the field, as the bound for that method assumes."""
    draw, pi = random.Random(seed), ss.continuant_pi(k, k)
    while True:
        diag, upper, lower = ([draw.randrange(1, PRIME) for _ in range(k)] for _ in range(3))
        couplings = [b * c for b, c in zip(upper, lower)]
        trace = int(pi.evaluate(x=diag, y=[-d for d in couplings], ring=FIELD))
        norm = int(ss.Tridiagonal(couplings, 0, ring=FIELD).det())
        if pow(trace**2 - 4 * norm, PRIME // 2, PRIME) == 1:
            return diag, upper, lower


def count(algorithm, bands, n):
    ring, (diag, upper, lower) = Counter(FIELD), bands
    matrix = ss.Tridiagonal(diag, upper, lower=lower, n=n, ring=ring)
    if algorithm == "lewis":
        matrix.inverse_entry(n // 3, 2 * n // 3, method=algorithm)
    else:
        matrix.det(method=algorithm)
    return ring.operations


if __name__ == "__main__":
    for n, k in [(19, 3), (1000, 5), (10**4, 50)]:
        print(f"\nn = {n}, k = {k}\n{'algorithm':<20}{'operations':>12}{'bound':>10}")
        bands = random_bands(k)
        for algorithm, bound in bounds(n, k).items():
            print(f"{algorithm:<20}{count(algorithm, bands, n):>12}{bound:>10}")
