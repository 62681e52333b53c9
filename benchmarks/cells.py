"""One contestant on one workload at one size, in a process of its own and under a cap."""

import gc
import multiprocessing
import os
import resource
import subprocess
import time
from dataclasses import dataclass

from sympy.core.cache import clear_cache

from .fingerprints import fingerprint
from .workloads import WORKLOADS

REPEAT_FOR = 0.7
"""Seconds. A faster call is repeated for this long, and its best time counts."""

_PARI = """default(parisizemax, 4 * 10^9);
default(parisize, 10^9);
variables_at = [[], []];
{setup}
runs = 0; start = getabstime(); until(getabstime() - start > {repeat_for}, result = {expression}; runs++);
seconds = (getabstime() - start) / 1000. / runs;
result = lift(substvec(result, variables_at[1], variables_at[2]));
numbers = if(type(result) == "t_MAT", concat(Vec(result~))~, Vecrev(result));
printf("%.12f %d", seconds, lift(sum(k = 1, #numbers, k * Mod(numbers[k], {modulus}), Mod(0, {modulus}))));
"""


@dataclass(frozen=True)
class Cell:
    seconds: float
    fingerprint: int
    megabytes: float | None = None
    """How far the call raised the peak memory of its process."""


def measure(key, n, contestant, cap):
    """The Cell, or None if the call did not end within `cap` seconds."""
    if contestant == "PARI":
        return _measure_pari(WORKLOADS[key], n, cap)
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_measure_here, args=(key, n, contestant, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()  # The input is ready.
        return ours.recv() and ours.recv() if ours.poll(cap) else None
    finally:
        process.kill()
        process.join()


def _peak_megabytes():
    # On Linux, ru_maxrss starts from the peak of the parent process.
    if os.path.exists("/proc/self/status"):
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def _timed(call):
    clear_cache()
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def _measure_here(key, n, contestant, pipe):
    call = WORKLOADS[key].contestants(n)[contestant]()
    gc.collect()
    before = _peak_megabytes()
    pipe.send(True)
    best, result = _timed(call)
    pipe.send(True)
    megabytes, residue = _peak_megabytes() - before, fingerprint(result, WORKLOADS[key].modulus)
    del result
    deadline = time.perf_counter() + REPEAT_FOR
    while best < REPEAT_FOR and time.perf_counter() < deadline:
        if best < 1e-3:  # Emptying SymPy's cache would empty the processor's too, which dwarfs such a call.
            start = time.perf_counter()
            for _ in range(20):
                call()
            best = min(best, (time.perf_counter() - start) / 20)
        else:
            best = min(best, _timed(call)[0])
    pipe.send(Cell(best, residue, megabytes))


def _measure_pari(workload, n, cap):
    setup, expression = workload.contestants(n)["PARI"]
    script = _PARI.format(
        setup=setup, expression=expression, repeat_for=int(1000 * REPEAT_FOR), modulus=workload.modulus
    )
    try:
        run = subprocess.run(["gp", "-q", "-f"], input=script, capture_output=True, text=True, timeout=cap + 1)
    except subprocess.TimeoutExpired:
        return None
    if "*** at top-level" in run.stderr.replace("  ", " ").replace("  ", " "):
        raise RuntimeError(f"PARI failed: {run.stderr[:500]}")
    seconds, residue = run.stdout.split()
    return Cell(float(seconds), int(residue))
