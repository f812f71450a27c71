"""What can be said of a recurrence's solutions.

`polynomial` and `rational` find the solutions of those kinds, `hypergeometric` and `closed_forms`
go further, and `verdict` gathers their answers. They share `singularities` and `reduction`.
With parameters they use `generic`, and `exclusions` finds the values at which a formula fails.
`least_order` finds the least recurrence of a sequence and proves it least, by the degree bounds of
`right_factors`. `lower_series` looks for a smaller differential equation.
`asymptotics` finds the growth of a sequence. `connection` continues a series in ball arithmetic,
`values` rounds its result, and `singularity_analysis` proves asymptotics with it.
"""
