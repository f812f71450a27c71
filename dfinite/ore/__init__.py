"""Shift and differential operators with rational coefficients.

`operators` holds their arithmetic. `left_multiples` trades order for degree, and `companion`
multiplies the steps of a recurrence. `frobenius` solves a differential equation at a point.
"""
