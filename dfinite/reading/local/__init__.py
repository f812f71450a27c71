"""Functions near any point, with poles, roots, logarithms and exponentials. This imports SymPy.

`points` has the local parameter t, and `generalised` the truncated series in t. `expansions` gives
those of a tree from the definitions, and `bases` the solutions of an operator. A `LocalSeries`, in
`values`, combines the latter with constants from the former. `functions` reads a formula.
"""
