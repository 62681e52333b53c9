"""The least-squares fit of a function on [0, 1] by the ramps max(k - t, 0), exactly and in floats. Needs NumPy.

The weights w solve G w = y, where G is the Gram matrix of the ramps and y holds their products with the function.
"""

import numpy as np
import sympy as sp

import semisep_sym as ss

t, k = sp.symbols("t k", positive=True)
TARGET = (1 - t) ** 3
PRODUCT = sp.Poly(sp.integrate((k - t) * TARGET, (t, 0, k)), k)


def fit_exactly(size):
    knots = [sp.Rational(i + 1, size) for i in range(size)]
    products = sp.Matrix([PRODUCT(knot) for knot in knots])
    weights = ss.RampGram(knots).solve(products)
    print(f"{TARGET} by {size} ramps at equal gaps:")
    print("   ", sum(weight * sp.Max(knot - t, 0) for weight, knot in zip(weights, knots)))
    print("    squared error", sp.integrate(TARGET**2, (t, 0, 1)) - weights.dot(products))


def largest_error(knots, weights):
    points = np.linspace(0, 1, 2001)
    fitted = np.maximum(knots - points[:, None], 0) @ weights
    return np.abs(fitted - sp.lambdify(t, TARGET)(points)).max()


def fit_in_floats(size):
    knots = np.append(np.random.default_rng(0).random(size - 1), 1.0)
    # G magnifies any rounding of y, so y is exact for the knots as they stand.
    products = [PRODUCT(sp.Rational(knot)) for knot in knots]
    ours = np.array(ss.RampGram(knots).solve(products), dtype=float).ravel()
    low, high = np.minimum.outer(knots, knots), np.maximum.outer(knots, knots)
    dense = np.linalg.solve(low**2 * (3 * high - low) / 6, np.array(products, dtype=float))
    errors = largest_error(knots, ours), largest_error(knots, dense), np.abs(dense - ours).max() / np.abs(ours).max()
    print(f"{size:>6}" + "".join(f"{error:>16.1e}" for error in errors))


def main():
    fit_exactly(4)
    print("\nRandom float knots: the largest error of the fit, and the relative error of the weights by dense LU")
    print(f"{'knots':>6}{'semisep_sym':>16}{'LU':>16}{'weights by LU':>16}")
    for size in (10, 100, 1000):
        fit_in_floats(size)


if __name__ == "__main__":
    main()
