"""Past a limit comes TooLarge. The huge cases run in a process with 4 GB, where a miss would end in an abort."""

import subprocess
import sys
import textwrap
import threading

import pytest

import semisep_sym as ss

HUGE = """
    T(3, 1, n=10**18).det()
    T(3, 1, n=10**18, ring=ss.ZZ).adjugate_entry(5, 7)
    T(Rational(7, 3), 1, n=10**12).inverse_entry(0, 0)
    T(3, 1, n=10**18, cyclic=True).det()
    T(3, 2, n=10**18).adjugate_entry(0, -1)
    T(2, -1, n=10**18).charpoly(x)
    T(2, -1, n=10**6, ring=ss.ZZ).charpoly(x)
    T(2, -1, n=10**12, ring=ss.Zmod(60)).charpoly(x)
    T(a, b, n=10**9).det()
    T(symbols("a1:4"), symbols("b1:4"), lower=symbols("c1:4"), n=10**4).det()
    T(symbols("a1:61"), symbols("b1:60")).det()
    T(3 + sympy.I, 1, n=10**18, ring=sympy.ZZ_I).det()
    T(3 + sympy.sqrt(2), 1, n=10**18, ring=sympy.QQ.algebraic_field(sympy.sqrt(2))).det()
    T(1 / x, 1, n=10**18, ring=sympy.QQ.frac_field(x)).det()
    T(3 * x, 0, n=10**18, ring=sympy.ZZ[x]).det()
    T(x**10**18 + x, 1, n=3).inverse_entry(0, 0)
    T(3, -1, n=10**18).structured_inverse()
    T(2, -1, n=10**6).inv()
    T(10**9, -1, n=3000).inv()
    T(2, -1, n=10**6, ring=ss.Zmod(7)).adjugate()
    T(2, -1, n=10**12).solve(1)
    T(3, -1, n=10**6).solve(1)
    T(2, -1, n=10**12).to_sympy()
    T(0, 1, n=10**12 + 1).eigenvector(0)
    T(lambda i: i + 1, 1, n=10**12).det()
    T(range(10**12), 1)
    T(itertools.count(), 1)
    T(3, 1, n=n).det_formula().evaluate(n=10**18)
    T(3, 1, n=10**18).det_formula().expand()
    T(a, 1, n=n).det_formula().subs(n, 10**9).expand()
    (T(3, 1, n=n).det_formula() ** 10**12).evaluate(n=5)
    ss.FibonacciU(10**18, 3, 1).doit()
    ss.universal_det(500, 9).expand()
    ss.continuant_pi(3, 10**9)
    ss.SinglePair([1, 3], [2, 9], n=10**18).det()
    ss.SinglePair(lambda i: i + 1, 1, n=10**6).inv()
    ss.RampGram(lambda i: i + 1, n=10**18).det()
    ss.RampGram(symbols("k1:41")).inv()
    ss.general_det(12).expand()
    T(2**n, 1, n=n).subs(n, 10**18)
    T(3, 2, n=n, cyclic=True).det_formula().subs(n, 10**18).to_sympy().doit()
"""
SMALL = """
    T(2, -1, n=10**18).det() == 10**18 + 1
    T(1, 1, n=10**18).det() == -1
    T(0, 2, n=10**18 + 1).det() == 0
    T(2 * a, -a, n=10**18).det() == (10**18 + 1) * a**10**18
    T(2, -1, n=10**18).inverse_entry(0, -1) == Rational(1, 10**18 + 1)
    T(x**10**18, 1, n=2).inverse_entry(0, 1) == -1 / (x ** (2 * 10**18) - 1)
    T(2 * a, -a, n=10**18).inverse_entry(0, 0) == 10**18 / ((10**18 + 1) * a)
    T(2, -1, n=10**18).structured_inverse()[1, -1] == Rational(2, 10**18 + 1)
    T(2.1, -1, n=10**18).det() > 10**1000
    T(3, 1, n=10**18)[-1, -2] == 1
    len(T(3, 1, n=10**18).det_formula().latex()) < 400
    len(T(lambda i: 2**i, 1, n=10**18).latex()) < 400
    "2^{1000000000000000001} - 1" in T(3, 1, lower=2, n=10**18).det_formula().rewrite("radical").latex()
    T(3, 1, lower=2, n=n).adjugate_formula(-1, 0).subs(n, 10**18 + 1).evaluate(ring=ss.Zmod(7)) == pow(2, 10**18, 7)
    len(ss.RampGram(lambda i: i + 1, n=n).det_formula().subs(n, 10**18).latex()) < 500
    len(ss.RampGram(lambda i: i + 1, n=10**18).inverse_formula(0, x).latex()) < 2000
    len(str(T(3, 2, n=10**18).inverse_entry(x, -1))) < 500
    T(4, 1, n=5000).inverse_entry(x, 0).subs(x, 4990) == T(4, 1, n=5000).inverse_entry(4990, 0)
"""
SCRIPT = """
    import itertools, resource, sympy, sys
    resource.setrlimit(resource.RLIMIT_AS, (4 * 2**30, 4 * 2**30))
    from sympy import Rational, symbols
    import semisep_sym as ss
    T, (a, b, n, x) = ss.Tridiagonal, symbols("a b n x")
    def outcome(call):
        try:
            return bool(call())
        except ss.TooLarge as error:
            return "refused" if "limits(" in str(error) else error
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.parametrize(("calls", "expected"), [(HUGE, "refused"), (SMALL, "True")], ids=["huge", "small"])
def test_the_size_of_the_result_decides(calls, expected):
    calls = textwrap.dedent(calls).strip().splitlines()
    script = textwrap.dedent(SCRIPT) + "".join(f"print(outcome(lambda: {call}), flush=True)\n" for call in calls)
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert dict(zip(calls, run.stdout.splitlines())) == dict.fromkeys(calls, expected), run.stderr


def test_the_refusal_names_the_limit_the_estimate_and_the_cheaper_routes():
    with pytest.raises(ss.TooLarge, match=r"about 1.4e18 bits, past the limit bits=1e9.*Zmod.*det_formula\(\)"):
        ss.Tridiagonal(3, 1, n=10**18).det()


def test_a_changed_limit_holds_for_one_block_of_one_thread():
    matrix, results = ss.Tridiagonal(2, -1, n=11), []
    with ss.limits(steps=100):
        thread = threading.Thread(target=lambda: results.append(matrix.inv()))
        thread.start()
        thread.join()
        with pytest.raises(ss.TooLarge):
            matrix.inv()
        with ss.limits(steps=121):
            results.append(matrix.inv())
    assert results == [matrix.inv()] * 2


@pytest.mark.parametrize("change", [{"seconds": 5}, {"bits": 0}, {"bits": 1e10}])
def test_a_bad_limit_is_refused(change):
    with pytest.raises(ss.InvalidInput), ss.limits(**change):
        pass
