"""Definite sums of hypergeometric terms, as sequences.

`summand` gives a term its values, `telescoping` finds a relation between its shifts, `boundary`
sums that relation exactly, and `definite` makes a recurrence of the result.

A multiple sum is made of `binomial_terms` over `polyhedra`, and `multiple` turns it into constant
terms.
"""
