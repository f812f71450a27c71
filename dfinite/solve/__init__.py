"""What can be said of a recurrence's solutions.

`polynomial` and `rational` find the solutions of those kinds, `hypergeometric` and `closed_forms`
go further, and `verdict` gathers their answers. They share `singularities` and `reduction`.
`least_order` looks for a smaller equation of the same sequence.
`asymptotics` finds the growth of a sequence, and `values` the value of a series.
"""
