"""Writing closed forms.

`verdict` and `code` write the solvers' answer. `expressions` makes each formula a SymPy expression,
tidied by `factoring`; `dialects` prints it and `latex_formula` fits it to the page.
"""
