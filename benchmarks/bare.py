"""Loops on raw FLINT values that check nothing and assume generic input: the practical limit of each workload.

`couplings[t]` is upper[t] * lower[t].
"""

from itertools import accumulate, cycle, islice
from math import prod

from flint import fmpq, fmpz


def minors(diag, couplings, n):
    """The leading minors of orders 0 to n >= 1, of bands that repeat."""
    found = [diag[0] ** 0, diag[0]]
    for a, d in islice(zip(islice(cycle(diag), 1, None), cycle(couplings)), n - 1):
        found.append(a * found[-1] - d * found[-2])
    return found


def plain_det(diag, couplings, n):
    """The last of those minors, with only two kept."""
    older, minor = diag[0] ** 0, diag[0]
    for a, d in islice(zip(islice(cycle(diag), 1, None), cycle(couplings)), n - 1):
        older, minor = minor, a * minor - d * older
    return minor


def periodic_det(diag, couplings, n):
    """By doubling the index of U, for a period k >= 3 and n >= k."""
    k = len(diag)
    m, r = divmod(n, k)
    first = minors(diag, couplings, k + r)
    trace = first[k] - couplings[-1] * minors(diag[1:], couplings[1:], k - 2)[-1]
    norm = prod(couplings[1:], start=couplings[0])
    high, low = first[0], first[0] - first[0]
    for bit in f"{m:b}"[1:]:
        scaled = norm * low
        following = trace * high - scaled
        even = high * (following - scaled)
        if bit == "1":
            high, low = following * following - norm * (high * high), even
        else:
            high, low = even, high * high - scaled * low
    return high * first[k + r] - norm * low * first[r]


def tree_det(diag, couplings):
    """By a balanced product of the transfer matrices, with Python's integers in the leaves."""
    before = [0, *couplings]

    def transfer(start, end):
        if end - start > 16:
            middle = (start + end) // 2
            (a, b, c, d), (e, f, g, h) = transfer(middle, end), transfer(start, middle)
            return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h
        a, b, c, d = 1, 0, 0, 1
        for x, y in zip(diag[start:end], before[start:end]):
            a, b, c, d = x * a - y * c, x * b - y * d, a, b
        return fmpz(a), fmpz(b), fmpz(c), fmpz(d)

    return transfer(0, len(diag))[0]


def _sweeps(diag, couplings):
    """The minors before each row, and from each row on."""
    n = len(diag)
    return minors(diag, couplings, n), minors(diag[::-1], couplings[::-1], n)[::-1]


def _paths(band, one):
    return list(accumulate(band, lambda path, x: -path * x, initial=one))


def tridiagonal_inverse(diag, upper, lower):
    """Each triangle is an outer product of reduced fractions."""
    heads, tails = _sweeps(list(map(fmpz, diag)), [fmpz(b * c) for b, c in zip(upper, lower)])
    (u, v), (w, z) = (
        ([*map(fmpq, heads, paths)], [fmpq(path * tail, heads[-1]) for path, tail in zip(paths, tails[1:])])
        for paths in (_paths(upper, fmpz(1)), _paths(lower, fmpz(1)))
    )
    return [[x * z[i] for x in w[:i]] + [u[i] * y for y in v[i:]] for i in range(len(diag))]


def _splines(knots):
    """The gaps, the sweeps of the spline matrix T, and the columns of Q with their denominators: 1/G = 6 Q' (1/T) Q."""
    gaps = [k - previous for previous, k in zip([0, *knots], knots)]
    heads, tails = _sweeps([2 * (g + h) for g, h in zip([0, *gaps], gaps)], [h * h for h in gaps[:-1]])
    columns = [
        (dict(zip(range(j, len(gaps)), (following, -h - following, h))), h * following)
        for j, (h, following) in enumerate(zip(gaps, [*gaps[1:], heads[0]]))
    ]
    return gaps, heads, tails, columns


def ramp_inverse(knots):
    """For rational knots. Outside its three central diagonals each triangle has rank one."""
    gaps, heads, tails, columns = _splines(knots)
    paths = _paths(gaps[:-1], fmpq(1))
    u = [head / path for head, path in zip(heads, paths)]
    v = [6 * path * tail / heads[-1] for path, tail in zip(paths, tails[1:])]
    weights = [{row: x / below for row, x in column.items()} for column, below in columns]
    left, right = ([sum(x * side[row] for row, x in column.items()) for column in weights] for side in (u, v))
    rows = []
    for i, ours in enumerate(weights):
        near = [
            sum(x * y * u[min(p, q)] * v[max(p, q)] for p, x in ours.items() for q, y in theirs.items())
            for theirs in weights[i : i + 2]
        ]
        rows.append([row[i] for row in rows] + near + [left[i] * y for y in right[i + 2 :]])
    return rows


def symbolic_ramp_inverse(knots):
    """For knots that are polynomials. Each entry is a reduced pair (numerator, denominator)."""
    gaps, heads, tails, columns = _splines(knots)
    adjugate = [[None] * len(gaps) for _ in gaps]
    for p, head in enumerate(heads[:-1]):
        for q, path in enumerate(_paths(gaps[p:-1], head), p):
            adjugate[p][q] = adjugate[q][p] = path * tails[q + 1]
    rows = []
    for i, (ours, our_scale) in enumerate(columns):
        rows.append([row[i] for row in rows])
        for theirs, their_scale in columns[i:]:
            above = 6 * sum(x * sum(y * adjugate[p][q] for q, y in theirs.items()) for p, x in ours.items())
            below = our_scale * their_scale * heads[-1]
            common = above.gcd(below)
            rows[-1].append((above / common, below / common))
    return rows
