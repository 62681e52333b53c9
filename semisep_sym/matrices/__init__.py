"""One file per family of matrices: each checks its input, then calls a kernel or records a formula."""
