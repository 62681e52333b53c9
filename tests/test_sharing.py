"""Objects pass between processes and threads."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import pytest
import sympy as sp

import semisep_sym as ss
from objects import MAKERS, R, T, a, made, n, periodic, x


@pytest.mark.parametrize("kind", MAKERS)
def test_every_kind_of_object_survives_pickle_and_deepcopy(kind):
    item = made(kind)
    for clone in (pickle.loads(pickle.dumps(item)), copy.deepcopy(item)):
        assert type(clone) is type(item) and sp.latex(clone) == sp.latex(item)


def jobs():
    bands = {"a": [1, 2, 3], "b": [1, -1, 1], "c": [12, 7, 1]}
    return [
        partial(periodic(3).det_formula().evaluate, **bands, n=10**18, ring=R),
        partial(T(lambda k: k + 1, 1, n=n).det_formula().evaluate, n=9),
        partial(T([1, 2], R(7), n=9).charpoly, x),
        T([4, 4], [3], ring=ss.Zmod(6)).inv,
        T(a, 1, n=n).det,
        T(2.1, -1, n=10**18).det,
        T([0.1] * 40, 1 / 3).inv,
        ss.RampGram([k / 7 for k in range(1, 60)]).det,
        ss.RampGram(sp.symbols("k1:4")).inv,
        ss.bidiagonal_factors([[7, 1], [1, 2]], ring=R).product,
        ss.BlockTridiagonal([[4, -1], [-1, 4]], -1, n=3).det,
    ]


def test_a_process_pool_gives_the_same_answers():
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert [future.result() for future in list(map(pool.submit, jobs()))] == [job() for job in jobs()]
        with pytest.raises(ss.NotInvertible, match="the determinant 0"):
            pool.submit(T(1, 1, n=2).inv).result()


def test_threads_that_share_objects_give_the_same_answers():
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda job: job(), jobs() * 4)) == [job() for job in jobs()] * 4
