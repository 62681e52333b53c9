"""Exact, symbolic linear algebra on tridiagonal and semiseparable matrices over any commutative ring.

The interface is what `__all__` lists. Everything else is internal.
"""

from .budget import limits
from .errors import InvalidInput, NotApplicable, NotInvertible, SemisepError, TooLarge, Undecided
from .formulas.formula import Formula
from .formulas.general_inverse import general_det, general_inverse
from .formulas.nodes import FibonacciU
from .formulas.polynomials import (
    continuant_alpha,
    continuant_beta,
    continuant_monomial,
    continuant_pi,
    generalized_fibonacci,
    universal_det,
)
from .matrices.bidiagonal import bidiagonal_factors
from .matrices.block_tridiagonal import BlockTridiagonal
from .matrices.factorization import Factorization
from .matrices.positivity import is_totally_nonnegative, is_totally_positive
from .matrices.ramp import RampGram, ramp_coefficient
from .matrices.recognition import recognize
from .matrices.semiseparable import SinglePairSum
from .matrices.single_pair import SinglePair
from .matrices.stirling import stirling_pair
from .matrices.tridiagonal import Tridiagonal
from .proofs.verdict import Verdict
from .proofs.verify import verify
from .rings.base import Ring
from .rings.conformance import check_ring
from .rings.document import latex_document
from .rings.numbers import QQ, ZZ, Zmod
from .rings.polynomials import PolynomialRing
from .rings.selection import ring_of
from .rings.symbolic import Symbolic

__all__ = [
    "QQ",
    "ZZ",
    "BlockTridiagonal",
    "Factorization",
    "FibonacciU",
    "Formula",
    "InvalidInput",
    "NotApplicable",
    "NotInvertible",
    "PolynomialRing",
    "RampGram",
    "Ring",
    "SemisepError",
    "SinglePair",
    "SinglePairSum",
    "Symbolic",
    "TooLarge",
    "Tridiagonal",
    "Undecided",
    "Verdict",
    "Zmod",
    "bidiagonal_factors",
    "check_ring",
    "continuant_alpha",
    "continuant_beta",
    "continuant_monomial",
    "continuant_pi",
    "general_det",
    "general_inverse",
    "generalized_fibonacci",
    "is_totally_nonnegative",
    "is_totally_positive",
    "latex_document",
    "limits",
    "ramp_coefficient",
    "recognize",
    "ring_of",
    "stirling_pair",
    "universal_det",
    "verify",
]
