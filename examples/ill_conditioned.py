"""The two experiments of Bossu's section 5, beside NumPy's LU and QR. Needs NumPy.

Each inverts K = SP(a, b) + SP(c, 1) in floats, and is judged by the exact inverse of the floats given.
"""

import numpy as np
import sympy as sp

import semisep_sym as ss

SAMPLE_SIZE = 40
SIGNS = np.array([1.0, -1.0, 1.0])


def dense(a, b, c):
    return np.array([[a[min(i, j)] * b[max(i, j)] + c[min(i, j)] for j in range(3)] for i in range(3)])


def mean_errors(a, b, c):
    """The mean absolute error of an entry of the inverse: ours, by LU and by QR."""
    exact = sp.Matrix(dense(*([sp.Rational(x) for x in generator] for generator in (a, b, c)))).inv()
    K = dense(a, b, c)
    Q, R = np.linalg.qr(K)
    inverses = ss.SinglePairSum([(a, b), (c, 1)]).inv(), np.linalg.inv(K).flat, np.linalg.solve(R, Q.T).flat
    return [float(sum(abs(sp.Rational(x) - y) for x, y in zip(inverse, exact))) / 9 for inverse in inverses]


def with_spectrum(epsilon, random):
    """Generators for the eigenvalues -1, epsilon and 1: a1, a3 and c2 from a grid, the others by Newton's method."""
    while True:
        a1, a3, c2 = random.integers(-100, 101, 3) / 100

        def generators(free, a1=a1, a3=a3, c2=c2):
            return [a1, free[0], a3], SIGNS, [free[1], c2, free[2]]

        def residual(free):
            K = dense(*generators(free))
            return np.array([np.trace(K) - epsilon, np.trace(K @ K) - 2 - epsilon**2, np.linalg.det(K) + epsilon])

        free = random.uniform(-1, 1, 3)
        for _ in range(15):
            slopes = np.transpose([(residual(free + step) - residual(free - step)) / 2e-6 for step in 1e-6 * np.eye(3)])
            free -= np.linalg.lstsq(slopes, residual(free), rcond=None)[0]
        if np.abs(residual(free)).max() < 1e-14:
            return generators(free)


def report(title, rows):
    print(f"{title}\n{'epsilon':>9}{'semisep_sym':>13}{'LU':>13}{'QR':>13}")
    for epsilon, errors in rows.items():
        print(f"{epsilon:>9.0e}" + "".join(f"{error:>13.1e}" for error in errors))


def main():
    report(
        "5.1: determinant -epsilon/9. Mean absolute error; the entries of the inverse reach 144/epsilon",
        {epsilon: mean_errors([1, 1, 1], [1, 5 / 3, 3], [0, 1, epsilon - 3]) for epsilon in (1e-1, 1e-2, 1e-4, 1e-6)},
    )
    random = np.random.default_rng(0)
    report(
        f"\n5.2: eigenvalues -1, epsilon and 1. Median of that error over {SAMPLE_SIZE} matrices",
        {
            epsilon: np.median([mean_errors(*with_spectrum(epsilon, random)) for _ in range(SAMPLE_SIZE)], axis=0)
            for epsilon in (1e-1, 1e-4, 1e-7)
        },
    )


if __name__ == "__main__":
    main()
