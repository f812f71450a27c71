"""Find, prove and solve linear recurrences: D-finite sequences and series for SymPy.

A sequence is D-finite if it obeys a linear recurrence whose coefficients are polynomials in n.
`guess` finds one from terms, `derive` proves one for a model or a formula, and `verify` proves or
refutes a formula. `solve_recurrence`, `asymptotics` and `term` use it, and `export` prints it.

A formula is text, LaTeX or SymPy, such as "a(n) = sum(C(n,k)^2, k=0..n)". A model is a counting
problem, such as `TandemModel([3, 4])`. Every module but this one, `tandem` and `tandem.series` is
private.
"""

from lazy_loader import attach_stub

__version__ = "0.2.0"
# `__init__.pyi` lists the public names. Each is imported when it is first used, so that the command
# line starts fast.
__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
