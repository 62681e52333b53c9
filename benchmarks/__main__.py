"""Time every contestant on every workload, check that the answers agree, and print the table in Markdown."""

import argparse
import shutil
import sys

from .cells import measure
from .workloads import WORKLOADS

CLOSE_RIVALS = ("ours", "ours, no ring", "bare loop")
PEERS = ("PARI", "FLINT dense", "DomainMatrix", "Matrix")


def measure_row(key, n, cap, rounds, hopeless):
    """The cells of one row. `hopeless` holds the peers that passed the cap at a smaller size."""
    offered = WORKLOADS[key].contestants(n)
    row = {}
    for name in CLOSE_RIVALS * rounds + PEERS:
        if name in offered and (name != "PARI" or shutil.which("gp")):
            cell = None if name in hopeless else measure(key, n, name, cap)
            if name not in row or (cell and row[name] and cell.seconds < row[name].seconds):
                row[name] = cell
            if cell is None:
                hopeless.add(name)
    answers = {name: cell.fingerprint for name, cell in row.items() if cell}
    if len(set(answers.values())) > 1:
        sys.exit(f"The answers differ on {key} at n = {n}: {answers}")
    return row


def duration(seconds):
    scale, unit = next((s, u) for s, u in ((1, "s"), (1e3, "ms"), (1e6, "µs"), (1e9, "ns")) if seconds * s >= 1)
    return f"{seconds * scale:.3g} {unit}"


def size(n):
    exponent = str(len(str(n)) - 1).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{exponent}" if n >= 10**4 and str(n).rstrip("0") == "1" else str(n)


def line(key, n, row, cap):
    limit = row["bare loop"]

    def shown(name):
        if not row.get(name):
            return f"> {cap:g} s" if name in row else "–"
        ratio = row[name].seconds / limit.seconds
        return duration(limit.seconds) if name == "bare loop" else f"{ratio:,.0f}×" if ratio >= 20 else f"{ratio:.2f}×"

    ours = row.get("ours") or row.get("ours, no ring")
    memory = f"{ours.megabytes:.0f} / {limit.megabytes:.0f}" if ours else "–"
    return f"| {' | '.join([key, size(n), *map(shown, ('bare loop', *CLOSE_RIVALS[:2], *PEERS)), memory])} |"


def plot(path, cap):
    """Time against n for the determinant over the integers."""
    from matplotlib.figure import Figure

    hopeless = set()
    sizes = [5, 10, 30, 100, 300, 1000, 10**4, 10**5, 10**6, 10**7]
    rows = {n: measure_row("W2", n, cap, 1, hopeless) for n in sizes}
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for name in ("ours", "bare loop", *PEERS):
        points = [(n, row[name].seconds) for n, row in rows.items() if row.get(name)]
        if points:
            axes.loglog(*zip(*points), marker="o", markersize=3, label=name, linewidth=2.5 if name == "ours" else 1)
    axes.set(xlabel="n", ylabel="seconds", title="Determinant over the integers, period 3")
    axes.legend()
    figure.savefig(path, dpi=110)


def main():
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("workloads", nargs="*", help=f"any of {', '.join(WORKLOADS)}; all by default")
    parser.add_argument("--cap", type=float, default=10, help="seconds allowed for one call (default 10)")
    parser.add_argument("--rounds", type=int, default=3, help="turns that we and the bare loop take (default 3)")
    parser.add_argument("--plot", metavar="FILE", help="also plot time against n; needs Matplotlib")
    options = parser.parse_args()
    if unknown := set(options.workloads) - set(WORKLOADS):
        parser.error(f"no workload {', '.join(sorted(unknown))}")
    if not shutil.which("gp"):
        print("PARI/GP is skipped: `gp` is not installed (Debian: pari-gp).\n")
    columns = ["Workload", "n", "bare loop", *CLOSE_RIVALS[:2], *PEERS, "peak MB, ours / bare"]
    print(f"| {' | '.join(columns)} |\n|---{'|---:' * (len(columns) - 1)}|")
    for key in options.workloads or WORKLOADS:
        hopeless = set()
        for n in WORKLOADS[key].sizes:
            print(line(key, n, measure_row(key, n, options.cap, options.rounds, hopeless), options.cap), flush=True)
    print("\nAll finished answers agree.")
    if options.plot:
        plot(options.plot, options.cap)


if __name__ == "__main__":
    main()
