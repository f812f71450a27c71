"""SymPy expressions and equations, read as sequences and series."""
