"""Sequences at infinity.

`branches` finds how the formal solutions start, `frobenius` expands them, and `formal` puts them in
order of size; all that is exact. `connection` estimates the constants of one sequence on them, and
`expansion` decides what those estimates show.
"""
