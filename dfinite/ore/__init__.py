"""Linear operators with rational coefficients.

`base` is the arithmetic that both kinds share, `operators` has the shift and the differential
kind, and `left_multiples` trades order for degree.
"""
