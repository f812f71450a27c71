"""SymPy expressions and equations, read as sequences and series.

`reading` is the entry. It hands a term in n to `terms`, a function of x to `functions`, and an
equation to `equations`. `sums` has Gosper's and Zeilberger's algorithms for SymPy's terms, `scaled`
the series with irrational constants, and `refusals` the reasons to say no.
"""
