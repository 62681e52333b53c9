"""The errors that the library raises. "No", "cannot tell" and "too large" are three different answers."""


class SemisepError(Exception):
    """The base of every error that the library raises.

    >>> issubclass(ss.NotInvertible, ss.SemisepError)
    True
    """


class InvalidInput(SemisepError, ValueError):
    """An argument breaks a rule. The message names the argument, the rule and the value.

    >>> ss.Zmod(0)
    Traceback (most recent call last):
    semisep_sym.errors.InvalidInput: the modulus must be an integer from 1; got 0
    """


class OutsideRing(InvalidInput):
    """A value is sound, but is no element of the ring at hand. A larger ring may hold it."""


class NotInvertible(SemisepError):
    """A determinant or another denominator is no unit of its ring.

    >>> ss.Tridiagonal(2, 0, n=3, ring=ss.Zmod(60)).inv()
    Traceback (most recent call last):
    semisep_sym.errors.NotInvertible: the determinant 8 is no unit in Zmod(60)
    """


def singular(ring: object = None) -> NotInvertible:
    """The error for a determinant that is plainly 0."""
    return NotInvertible(f"the determinant 0 is no unit in {ring or 'Symbolic'}")


class NotApplicable(SemisepError):
    """A condition of the method fails. The message says which, and where.

    >>> ss.Tridiagonal(2, -1, n=3).eigenvector(1)
    Traceback (most recent call last):
    semisep_sym.errors.NotApplicable: 1 is no eigenvalue: ...
    """


class Undecided(SemisepError):
    """The answer may be yes or no: the ring or the procedure cannot tell.

    >>> class Opaque:
    ...     __add__ = __sub__ = __mul__ = lambda self, other: Opaque()
    >>> ss.Tridiagonal([Opaque()], []).inv()
    Traceback (most recent call last):
    semisep_sym.errors.Undecided: ...
    """


class TooLarge(SemisepError):
    """The work would pass a limit. The message names the limit, the estimate and a cheaper route.

    >>> ss.Tridiagonal(3, 1, n=10**18).det()
    Traceback (most recent call last):
    semisep_sym.errors.TooLarge: ...
    """
