"""The two facts on which a proof by order rests, on random expressions: each cell reads the right values, and they
obey a recurrence within the bound."""

import itertools

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.polys.matrices import DomainMatrix

import semisep_sym as ss
from semisep_sym.formulas.scope import Scope
from semisep_sym.proofs import orders
from semisep_sym.proofs.cells import Cell, Form
from semisep_sym.proofs.effort import Effort
from semisep_sym.proofs.regions import Region, Split
from semisep_sym.proofs.terms import TermReader

n, m, k, p = sp.symbols("n m k p")
PRIME = 2**31 - 1
RING, FIELD = ss.Zmod(PRIME), sp.GF(PRIME)
LARGEST_ORDER = 16


@st.composite
def linear(draw, variables):
    return sum(draw(st.sampled_from([1, 0, -1, 2])) * v for v in variables) + draw(st.integers(-2, 3))


@st.composite
def index(draw, variables):
    first, second = draw(linear(variables)), draw(linear(variables))
    return draw(st.sampled_from([first, first, sp.Min(first, second), sp.floor(first / 2), first % 3, abs(first)]))


@st.composite
def expressions(draw, variables, depth=2):
    kind = draw(st.sampled_from(["sum", "binomial", "product", "add", "cases", "leaf"] if depth else ["leaf"]))
    if kind == "leaf":
        at = draw(index(variables))
        return draw(st.sampled_from([ss.FibonacciU(at, 3, 5), 2**at, at, at**2, (-1) ** at, sp.lucas(at), 3**-at]))
    if kind in ("sum", "binomial"):
        bound = p if k in variables else k
        first, last = draw(st.sampled_from([sp.S.Zero, sp.S.One, variables[0]])), draw(linear(variables))
        body = draw(expressions([*variables, bound], depth - 1))
        if kind == "binomial":
            first, last = 0, variables[0]
            body *= sp.binomial(last + draw(st.sampled_from([0, 1, bound, -bound])), bound)
        return sp.Sum(body, (bound, first, last))
    left, right = (draw(expressions(variables, depth - 1)) for _ in range(2))
    if kind == "cases":
        return sp.Piecewise((left, draw(linear(variables)) >= 0), (right, True))
    return left * right if kind == "product" else left + right


def terms(expr, variables):
    """The first cells on which the expression is one term."""
    reader = TermReader(Scope(RING), Effort(), {})
    forms = {variable: Form.coordinate(v) for v, variable in enumerate(variables, 1)}
    cells = [Cell(forms, dict.fromkeys(range(1, len(forms) + 1)))]
    for cell in itertools.islice(cells, 30):
        try:
            yield cell, reader.on(Region(cell)).read(expr).numerator
        except Split as split:
            cells += split.parts
        except ss.Undecided:
            continue


@settings(max_examples=60)
@given(st.data(), st.sampled_from([[n], [n, m]]))
def test_values_and_order_bounds(data, variables):
    expr = data.draw(expressions(variables))
    for cell, term in terms(expr, variables):
        point = (1, *(min(1, (extent or 2) - 1) for extent in cell.extents.values()))
        assert term.at(point) == Scope(RING).counting(cell.values(point)).value(expr)
        for v in (v for v, extent in cell.extents.items() if extent is None):
            bound = orders.order(term.shapes.get(v, orders.CONSTANT))
            if bound <= LARGEST_ORDER:
                values = [FIELD(int(term.at((*point[:v], t, *point[v + 1 :])))) for t in range(2 * bound + 3)]
                windows = [values[t : t + bound + 1] for t in range(bound + 3)]
                _, pivots = DomainMatrix(windows, (bound + 3, bound + 1), FIELD).rref()
                assert bound not in pivots
