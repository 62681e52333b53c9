"""Exact, symbolic linear algebra on tridiagonal and semiseparable matrices over any commutative ring.

The interface is what `__all__` lists. Everything else is internal.
"""

from importlib import import_module
from threading import RLock
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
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

# A module is loaded when one of its names is first used, so a program pays only for the parts that it needs.
_NAMES_BY_MODULE = {
    "budget": "limits",
    "errors": "InvalidInput NotApplicable NotInvertible SemisepError TooLarge Undecided",
    "formulas.formula": "Formula",
    "formulas.general_inverse": "general_det general_inverse",
    "formulas.nodes": "FibonacciU",
    "formulas.polynomials": (
        "continuant_alpha continuant_beta continuant_monomial continuant_pi generalized_fibonacci universal_det"
    ),
    "matrices.bidiagonal": "bidiagonal_factors",
    "matrices.block_tridiagonal": "BlockTridiagonal",
    "matrices.factorization": "Factorization",
    "matrices.positivity": "is_totally_nonnegative is_totally_positive",
    "matrices.ramp": "RampGram ramp_coefficient",
    "matrices.recognition": "recognize",
    "matrices.semiseparable": "SinglePairSum",
    "matrices.single_pair": "SinglePair",
    "matrices.stirling": "stirling_pair",
    "matrices.tridiagonal": "Tridiagonal",
    "proofs.verdict": "Verdict",
    "proofs.verify": "verify",
    "rings.base": "Ring",
    "rings.conformance": "check_ring",
    "rings.document": "latex_document",
    "rings.numbers": "QQ ZZ Zmod",
    "rings.polynomials": "PolynomialRing",
    "rings.selection": "ring_of",
    "rings.symbolic": "Symbolic",
}
_LOADING = RLock()


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _NAMES_BY_MODULE.items():
            if name in names.split():
                with _LOADING:
                    return globals().setdefault(name, getattr(import_module(f".{module}", __name__), name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
