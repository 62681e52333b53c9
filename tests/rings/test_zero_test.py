"""The test for zero, on functions that refuse some arguments."""

import pytest
import sympy as sp

import semisep_sym as ss
from semisep_sym.rings.zero_test import vanishes

x, y = sp.symbols("x y")


def test_a_point_outside_the_domain_is_passed_over():
    assert not vanishes(sp.Max(x, sp.sqrt(y)) - sp.Max(x, y) + sp.sin(x))
    assert not vanishes(sp.Piecewise((x, sp.sqrt(-x) > 1), (y, True)))


def test_with_no_point_inside_the_domain_it_cannot_tell():
    with pytest.raises(ss.Undecided):
        vanishes(sp.Piecewise((x, sp.sqrt(x - 1000) > 1), (y, True)))
