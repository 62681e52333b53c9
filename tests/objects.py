"""One or more of every kind of object that the library returns."""

from functools import cache

import sympy as sp

import semisep_sym as ss

n, i, j, a, b, c, r, x = sp.symbols("n i j a b c r x")
t = sp.IndexedBase("t")
R = ss.Zmod(60)
T = ss.Tridiagonal


def periodic(k, size=n):
    return T(sp.symbols(f"a1:{k + 1}"), sp.symbols(f"b1:{k + 1}"), lower=sp.symbols(f"c1:{k + 1}"), n=size)


def two_pairs(size):
    return ss.SinglePairSum([[sp.symbols(f"{letter}1:{size + 1}") for letter in pair] for pair in ("ab", "cd")])


AWKWARD = [sp.Symbol(name) for name in ("50%", "a#b", "x}", "y\\", "é", "α", "x₁", "名", r"\alpha_1", r"a\%")]
MAKERS = {
    "integers": lambda: ss.ZZ,
    "polynomial ring": lambda: ss.PolynomialRing(R, "x y"),
    "residue": lambda: R(49),
    "long integer": lambda: T(3, 1, n=3000, ring=ss.ZZ).det(),
    "long polynomial": lambda: T(3, 1, n=300, ring=ss.ZZ).charpoly(x),
    "polynomial in nine variables": lambda: (
        periodic(3, 12).det_formula().evaluate(ring=ss.PolynomialRing(ss.ZZ, "a1:4 b1:4 c1:4"))
    ),
    "small matrix of residues": lambda: T([4, 4], [3], ring=ss.Zmod(6)).inv(),
    "large matrix of fractions": lambda: T(3, 1, n=60, ring=ss.QQ).inv(),
    "column": lambda: T(3, 1, n=30, ring=ss.QQ).solve(1),
    "constant bands": lambda: T(2, -1, n=10**6),
    "periodic bands": lambda: periodic(3),
    "cyclic matrix": lambda: T(a, b, n=n, cyclic=True, plus={(0, 0): r}),
    "function on many positions": lambda: T(lambda k: k + 1, 1, n=20_000),
    "awkward names": lambda: T(AWKWARD[:5], AWKWARD[5:9]),
    "awkward formula": lambda: T([*AWKWARD[8:], sp.Function("f&g")(a)], sp.IndexedBase("$"), n=n).det_formula(),
    "floats": lambda: T([0.1, 1e-300, 1e300], 1 / 3),
    "period 3 determinant": lambda: periodic(3).det_formula(),
    "period 3 inverse": lambda: periodic(3).inverse_formula(i - 1, j - 1),
    "period 5 charpoly": lambda: periodic(5).charpoly_formula(x),
    "period 7 inverse": lambda: periodic(7).inverse_formula(i, j),
    "whole inverse": lambda: T(a, b, lower=c, n=n).inverse_formula(),
    "explicit inverse": lambda: periodic(4, 4).inverse_formula(),
    "cyclic inverse": lambda: T(a, b, lower=c, n=n, cyclic=True).inverse_formula(i, j),
    "defects": lambda: T(a, b, n=n, plus={(1, 1): r, (-1, -2): c}).inverse_formula(i, j),
    "factored determinant": lambda: T([a, b, c], [1, 0, r], n=n).det_formula(),
    "formula in a ring": lambda: T([1, 2, 3], [1, -1, 1], lower=[12, 7, 1], n=n, ring=R).inverse_formula(i, j),
    "recurrence": lambda: T(lambda k: k + 1, 1, lower=-1, n=n).det_formula(),
    "sequences": lambda: T(t, sp.IndexedBase("s"), n=n).inverse_formula(i, j),
    "combined formulas": lambda: periodic(2).det_formula() ** 2 / T(a, 1, n=n).det_formula() - 1,
    **{
        f"{form} form": lambda form=form: T(a, b, lower=c, n=n).inverse_formula(i, j).rewrite(form)
        for form in ("sum", "chebyshev", "radical", "trig")
    },
    "named polynomial": lambda: ss.continuant_pi(7, 7),
    "inverse of any size": lambda: T(2, -1, n=n).inv(),
    "solution of any size": lambda: T(a, 1, n=n).solve(1),
    "sympy inverse": lambda: periodic(4, 4).inv(),
    "spectrum": lambda: T(a, b, n=n).spectrum(),
    "concrete spectrum": lambda: T([1, 2, 3, 4, 6], 1).spectrum(),
    "single pair": lambda: ss.SinglePair(t, 1, n=n),
    "single-pair inverse": lambda: ss.SinglePair(t, sp.IndexedBase("s"), n=n).inverse_formula(i, j),
    "sum of pairs": lambda: two_pairs(4),
    "sum of pairs inverse": lambda: two_pairs(3).inverse_formula(),
    "factors of a sum": lambda: two_pairs(3).factor("single-pair"),
    "ramp Gram matrix": lambda: ss.RampGram(t, n=n),
    "ramp inverse": lambda: ss.RampGram(sp.symbols("k1:31")).inverse_formula(),
    "ramp inverse of any size": lambda: ss.RampGram(t, n=n).inverse_formula(i, j),
    "block matrix": lambda: ss.BlockTridiagonal([[4, -1], [-1, 4]], -1, n=30),
    "bidiagonal factors": lambda: ss.bidiagonal_factors(sp.Matrix(4, 4, lambda p, q: t[p] ** q)),
    "many factors": lambda: ss.bidiagonal_factors(sp.Matrix(20, 20, sp.binomial)),
    "general inverse": lambda: ss.general_inverse(8, i, j),
    "general inverse by gamma": lambda: ss.general_inverse(3, i, j, "gamma"),
    "proof": lambda: ss.verify(T(1, 1, lower=-1, n=n).det_formula(), sp.fibonacci(n + 1)),
    "refutation": lambda: ss.verify(T(2, -1, n=n).det_formula(), n),
}


@cache
def made(kind):
    return MAKERS[kind]()
