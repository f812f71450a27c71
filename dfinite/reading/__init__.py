"""What a formula means: a sequence, a series, a claim or a model.

`formulas` is the way in. `lines` sorts the clauses of a formula into `statements`. `values` defines
the value of a tree at one index and `tails` finds its recurrence for large ones; `definitions`
joins the two into a sequence, and `systems` several. `functions` and `series` do the same for a
function of x, and `models` reads constant terms. `open_sums` and `supports` supply missing limits.
"""
