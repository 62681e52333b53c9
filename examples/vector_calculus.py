"""The triple product and the curl, derived from the index map of the general 3x3 determinant (Astar, section 8)."""

import sympy as sp
from sympy.vector import CoordSys3D, curl, matrix_to_vector

import semisep_sym as ss

DETERMINANT = ss.general_det(3, style="gamma")


def terms():
    """(sign, first, second, third): the column that each row gives to a term, as the index map picks them."""
    for term in DETERMINANT.to_sympy().doit().args:
        sign, entries = term.as_coeff_mul()
        yield sign, *(column for _, column in sorted(entry.indices for entry in entries))


def triple_product(a, b, c):
    return sum(sign * a[i] * b[j] * c[k] for sign, i, j, k in terms())


def orthogonal_curl(field, coordinates, scales):
    """The determinant with the rows h_i e_i, d/du_j and h_k F_k, divided by the volume element."""
    components = sp.zeros(3, 1)
    for sign, i, j, k in terms():
        components[i] += sign * scales[i] * sp.diff(scales[k] * field[k], coordinates[j])
    return components / sp.prod(scales)


def report(name, difference):
    if any(sp.simplify(component) != 0 for component in difference):
        raise SystemExit(f"{name} differs from sympy.vector by {difference}")
    print(f"{name} agrees with sympy.vector")


def main():
    print(DETERMINANT, end="\n\n")

    space = CoordSys3D("space")
    columns = [sp.Matrix(sp.symbols(f"{letter}1:4")) for letter in "abc"]
    a, b, c = (matrix_to_vector(column, space) for column in columns)
    print("(a x b) . c =", triple_product(*columns))
    report("The triple product", [triple_product(*columns) - a.cross(b).dot(c)])

    for kind in ("cartesian", "cylindrical", "spherical"):
        system = CoordSys3D("S", transformation=kind)
        coordinates = system.base_scalars()
        field = sp.Matrix([sp.Function(f"F{k}")(*coordinates) for k in (1, 2, 3)])
        derived = orthogonal_curl(field, coordinates, system.lame_coefficients())
        report(f"The {kind} curl", derived - curl(matrix_to_vector(field, system)).to_matrix(system))


if __name__ == "__main__":
    main()
