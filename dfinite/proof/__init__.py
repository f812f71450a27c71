"""Constant terms, their first-order systems, certificates and the checker.

`constant_term` states the problem. `system` reduces it to finitely many moments, and `transfer`
steps them. `annihilator` finds their recurrence and `prover` the least one. `checker` confirms a
certificate with none of this code.
"""
