"""The methods' names, importable without NumPy."""

METHODS = ("sse", "bh", "misspec_bh", "quad_idr", "sse_plus", "sse_learned")
