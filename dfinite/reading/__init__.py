"""What a formula means: a sequence, a series, a claim or a model.

`statements` takes a formula apart. `values` defines its value at one index and `tails` finds its
recurrence for large ones; `definitions` joins the two into a sequence. `functions` and `series` do
the same for a function of x, and `models` reads constant terms.
"""
