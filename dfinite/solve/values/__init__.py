"""Numerical values of power series, in ball arithmetic.

`path` leads round the singular points, `summation` sums one Taylor series with a bound on its
tail, and `continuation` goes from disc to disc.
"""
