"""Formula, the SymPy nodes that stand in closed forms, their evaluation in a ring, rewriting and LaTeX."""
