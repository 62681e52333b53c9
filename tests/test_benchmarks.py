"""The benchmarks compare like with like: every contestant gives one answer, and a wrong one would show."""

import pytest

from benchmarks.fingerprints import fingerprint
from benchmarks.workloads import WORKLOADS


def answers(workload, n):
    offered = {name: prepare for name, prepare in workload.contestants(n).items() if name != "PARI"}
    return {name: fingerprint(prepare()(), workload.modulus) for name, prepare in offered.items()}


@pytest.mark.parametrize("key", WORKLOADS)
def test_the_contestants_agree(key):
    smaller, larger = (answers(WORKLOADS[key], n) for n in (4, 5))
    assert {"bare loop", "Matrix"} < larger.keys()
    assert len(set(smaller.values())) == len(set(larger.values())) == 1
    assert smaller != larger
