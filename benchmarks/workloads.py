"""The workloads. For a size, each gives a call for every contestant, with its input made ready beforehand."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from operator import mul

import flint
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from semisep_sym import QQ, ZZ, PolynomialRing, RampGram, Tridiagonal, Zmod

from . import bare
from .fingerprints import PRIME, value_of

PERIODIC = [6, -5, 9], [1, 7, -1], [11, 2, 13]
SYMBOLS = tuple(list(sp.symbols(f"{letter}1:4")) for letter in "abc")
LARGEST_DENSE = 2000
x = sp.Symbol("x")


@dataclass(frozen=True)
class Workload:
    title: str
    sizes: tuple[int, ...]
    """One that the dense peers can do, a tenth of the full size, and the full size."""
    contestants: Callable[[int], dict]
    """Each name to a function that prepares the call; "PARI" to its setup and its expression."""
    modulus: int = PRIME


def _couplings(bands):
    return list(map(mul, *bands[1:]))


def _matrix(bands, n, ring=None):
    return Tridiagonal(bands[0], bands[1], lower=bands[2], n=n, ring=ring)


def _rows(bands, n):
    diag, upper, lower = bands
    places = {0: diag, 1: upper, -1: lower}
    return [
        [places[j - i][min(i, j) % len(places[j - i])] if abs(i - j) <= 1 else 0 for j in range(n)] for i in range(n)
    ]


def _dense(rows, method, on_flint=None, domain=None, finish=lambda result: result):
    """The three dense peers. `rows` makes the matrix, outside the timing."""

    def on_matrix():
        matrix = sp.Matrix(rows())
        arguments = [x] * (method == "charpoly")
        return lambda: finish(getattr(matrix.copy(), method)(*arguments))

    def on_domain_matrix():
        matrix = DomainMatrix.from_Matrix(sp.Matrix(rows()))
        matrix = matrix.to_field() if method == "inv" else matrix.convert_to(domain or matrix.domain)
        return (lambda: matrix.charpoly()[::-1]) if method == "charpoly" else getattr(matrix, method)

    peers = {"Matrix": on_matrix, "DomainMatrix": on_domain_matrix}
    return peers | ({"FLINT dense": lambda: getattr(on_flint(rows()), method)} if on_flint else {})


def _ours(call, ring=None, without_ring=True):
    """Building the matrix is part of the call."""
    with_ring = {"ours": lambda: partial(call, ring)} if ring else {}
    return with_ring | ({"ours, no ring": lambda: partial(call, None)} if without_ring else {})


def _pari_power(diag, couplings, n):
    transfer = "T(i) = [a[i], -d[(i + 1) % 3 + 1]; 1, 0]"
    rest = "".join(f"T({i}) * " for i in range(n % 3, 0, -1))
    return f"a = {diag}; d = {couplings};\n{transfer};", f"({rest}(T(3) * T(2) * T(1))^{n // 3})[1, 1]"


def _periodic(modulus, method, n):
    ring, is_det = Zmod(modulus) if modulus else ZZ, method == "det"
    scalar, polynomial, dense = flint.fmpz, flint.fmpz_poly, flint.fmpz_mat
    if modulus:
        scalar, polynomial, dense = (
            lambda value, kind=kind: kind(value, modulus) for kind in (flint.nmod, flint.nmod_poly, flint.nmod_mat)
        )
    diag = [scalar(a) if is_det else polynomial([-a, 1]) for a in PERIODIC[0]]
    couplings = [scalar(d) if is_det else polynomial([d]) for d in _couplings(PERIODIC)]
    one = f"Mod(1, {modulus})" if modulus else "1"
    pari_diag = PERIODIC[0] if is_det else [x - a for a in PERIODIC[0]]
    return {
        **_ours(lambda ring: getattr(_matrix(PERIODIC, n, ring), method)(*[x] * (not is_det)), ring, not modulus),
        "bare loop": lambda: partial(bare.periodic_det, diag, couplings, n),
        **(_dense(partial(_rows, PERIODIC, n), method, dense) if n <= LARGEST_DENSE else {}),
        "PARI": _pari_power(f"{one} * {pari_diag}", f"{one} * {_couplings(PERIODIC)}", n),
    }


def _pari_values(symbols):
    return f"variables_at = [{list(symbols)}, {[value_of(place) for place in range(len(symbols))]}];\n"


def _nine_variables(n):
    names = sum(SYMBOLS, [])
    gens = flint.fmpz_mpoly_ctx.get(list(map(str, names))).gens()
    setup, expression = _pari_power(SYMBOLS[0], _couplings(SYMBOLS), n)
    return {
        **_ours(lambda ring: _matrix(SYMBOLS, n, ring).det(), PolynomialRing(ZZ, names)),
        "bare loop": lambda: partial(bare.plain_det, gens[:3], list(map(mul, gens[3:6], gens[6:])), n),
        **_dense(partial(_rows, SYMBOLS, n), "det", finish=sp.expand),
        "PARI": (_pari_values(names) + setup, expression),
    }


def _random_bands(n):
    draw = random.Random(n)
    return [[draw.choice((-1, 1)) * draw.randint(1, 99) for _ in range(count)] for count in (n, n - 1, n - 1)]


def _no_period(n):
    bands = _random_bands(n)
    return {
        **_ours(lambda ring: _matrix(bands, None, ring).det(), ZZ),
        "bare loop": lambda: partial(bare.tree_det, bands[0], _couplings(bands)),
        **(_dense(partial(_rows, bands, n), "det", flint.fmpz_mat) if n <= LARGEST_DENSE else {}),
        "PARI": (
            f"a = {bands[0]}; d = {[0, *_couplings(bands)]};",
            f"vecprod(vector({n}, i, [a[{n + 1} - i], -d[{n + 1} - i]; 1, 0]))[1, 1]",
        ),
    }


def _pari_inverse(rows):
    return f"M = [{'; '.join(', '.join(map(str, row)) for row in rows)}];".replace("**", "^"), "M^-1"


def _inverse(n):
    bands = _random_bands(n)
    return {
        **_ours(lambda ring: _matrix(bands, None, ring).inv(), QQ),
        "bare loop": lambda: partial(bare.tridiagonal_inverse, *bands),
        **_dense(partial(_rows, bands, n), "inv", flint.fmpq_mat),
        "PARI": _pari_inverse(_rows(bands, n)),
    }


def _gram(knots):
    def entry(small, large):
        return small**2 * (3 * large - small) / 6

    return [[entry(knots[min(i, j)], knots[max(i, j)]) for j in range(len(knots))] for i in range(len(knots))]


def _symbolic_ramps(n):
    knots = sp.symbols(f"k1:{n + 1}")
    gens = flint.fmpz_mpoly_ctx.get(list(map(str, knots))).gens()
    setup, expression = _pari_inverse(_gram(knots))
    return {
        **_ours(lambda _: RampGram(knots).inv()),
        "bare loop": lambda: partial(bare.symbolic_ramp_inverse, gens),
        **_dense(partial(_gram, knots), "inv"),
        "PARI": (_pari_values(knots) + setup, expression),
    }


def _rational_ramps(n):
    draw = random.Random(n)
    natives = list(accumulate(flint.fmpq(draw.randint(1, 20), draw.randint(1, 10)) for _ in range(n)))
    knots = [sp.Rational(int(k.p), int(k.q)) for k in natives]
    return {
        **_ours(lambda ring: RampGram(knots, ring=ring).inv(), QQ),
        "bare loop": lambda: partial(bare.ramp_inverse, natives),
        **_dense(partial(_gram, knots), "inv", lambda _: flint.fmpq_mat(_gram(natives))),
        "PARI": _pari_inverse(_gram(natives)),
    }


WORKLOADS = {
    "W1": Workload("determinant modulo 60", (50, 10**17, 10**18), partial(_periodic, 60, "det"), 60),
    "W2": Workload("determinant over ℤ", (50, 10**6, 10**7), partial(_periodic, None, "det")),
    "W3": Workload("characteristic polynomial over ℤ", (50, 200, 2000), partial(_periodic, None, "charpoly")),
    "W3m": Workload("the same modulo 60", (50, 10**4, 10**5), partial(_periodic, 60, "charpoly"), 60),
    "W4": Workload("determinant in 9 variables", (5, 10, 100), _nine_variables),
    "W5": Workload("determinant with no period", (5, 10**4, 10**5), _no_period),
    "W6": Workload("inverse over ℚ", (5, 30, 300), _inverse),
    "W7": Workload("symbolic ramp Gram inverse", (5, 6), _symbolic_ramps),
    "W8": Workload("rational ramp Gram inverse", (5, 20, 200), _rational_ramps),
}
