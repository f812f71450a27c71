"""What can be said of a recurrence's solutions.

`initial_values` picks one out. `rational` finds the polynomial and rational ones, through
`polynomial` and `falling`; `hypergeometric` and `closed_forms` go further, and `verdict` gathers
their answers. They share `singularities` and `reduction`. `sums` finds the recurrence of a definite
sum, `asymptotics` the growth of a sequence, and `values` the value of a series.
"""
