"""The answer of `verify`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

import sympy as sp

from ..errors import Undecided
from ..rings.printing import Displayed, brief, escaped, shorten, tex, text


@dataclass(frozen=True, repr=False, eq=False)
class Verdict(Displayed):
    """Whether a claim holds. It is true when proved and false when refuted; the truth of an undecided one raises.

    `status` is "proved", "refuted" or "undecided". `counterexample` maps symbols to values, sizes first, and is None
    unless the claim is refuted. `conditions` has `Ne(d, 0)` for each denominator d that is taken as a unit.
    `explanation` is the whole argument, as text.

    >>> n, r = symbols("n r")
    >>> geometric = sympy.Sum(r ** symbols("k"), (symbols("k"), 0, n - 1))
    >>> verdict = ss.verify(geometric, (r**n - 1) / (r - 1), for_all={n: 0})
    >>> verdict.status, verdict.conditions, bool(verdict)
    ('proved', (Ne(r - 1, 0),), True)
    """

    status: Literal["proved", "refuted", "undecided"]
    explanation: str
    counterexample: dict[Any, Any] | None = None
    conditions: tuple[sp.Basic, ...] = ()
    _range: tuple[sp.Basic, ...] = ()
    _obstacle: str = ""

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise Undecided(f"the claim is neither proved nor refuted: {self._obstacle}")
        return self.status == "proved"

    def __repr__(self) -> str:
        if self.status == "undecided":
            return shorten(f"undecided: {self._obstacle}", 240)
        if self.counterexample is not None:
            return shorten("refuted" + f" at {assignment(self.counterexample)}" * bool(self.counterexample), 240)
        scope = ", ".join(map(text, self._range))
        return shorten(
            "proved" + f" for {scope}" * bool(scope) + f" if {listed(self.conditions)}" * bool(self.conditions), 240
        )

    def latex(self) -> str:
        r"""The verdict in one line of LaTeX.

        >>> print(ss.verify(2 ** symbols("n"), 2 * symbols("n"), for_all={symbols("n"): 1}).latex())
        \text{refuted at } n = 3
        """
        if self.status == "undecided":
            return rf"\text{{{escaped(shorten(repr(self), 90))}}}"
        if self.counterexample is not None:
            word, parts = "at", [f"{tex(symbol)} = {tex(value)}" for symbol, value in self.counterexample.items()]
        else:
            word, parts = "for", [tex(condition) for condition in (*self._range, *self.conditions)]
        return rf"\text{{{self.status} {word} }} " + r",\ ".join(parts) if parts else rf"\text{{{self.status}}}"


def assignment(values: dict[Any, Any]) -> str:
    return ", ".join(f"{text(symbol)} = {brief(value)}" for symbol, value in values.items())


def listed(conditions: tuple[sp.Basic, ...]) -> str:
    return ", ".join(f"{brief(condition.args[0])} != 0" for condition in conditions)
