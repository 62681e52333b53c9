"""The eigenvalues of a tridiagonal matrix in closed form. Start at `spectrum`."""
