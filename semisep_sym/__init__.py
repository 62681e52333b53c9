"""Exact, symbolic linear algebra on tridiagonal and semiseparable matrices over any commutative ring.

The interface is what `__all__` lists. Everything else is internal.
"""

from .budget import limits
from .errors import InvalidInput, NotApplicable, NotInvertible, SemisepError, TooLarge, Undecided
from .formulas.formula import Formula
from .formulas.nodes import FibonacciU
from .formulas.polynomials import (
    continuant_alpha,
    continuant_beta,
    continuant_monomial,
    continuant_pi,
    generalized_fibonacci,
    universal_det,
)
from .matrices.tridiagonal import Tridiagonal
from .rings.base import Ring
from .rings.conformance import check_ring
from .rings.numbers import QQ, ZZ, Zmod
from .rings.polynomials import PolynomialRing
from .rings.selection import ring_of
from .rings.symbolic import Symbolic

__all__ = [
    "QQ",
    "ZZ",
    "FibonacciU",
    "Formula",
    "InvalidInput",
    "NotApplicable",
    "NotInvertible",
    "PolynomialRing",
    "Ring",
    "SemisepError",
    "Symbolic",
    "TooLarge",
    "Tridiagonal",
    "Undecided",
    "Zmod",
    "check_ring",
    "continuant_alpha",
    "continuant_beta",
    "continuant_monomial",
    "continuant_pi",
    "generalized_fibonacci",
    "limits",
    "ring_of",
    "universal_det",
]
