"""Sequences that a recurrence defines.

`recurrence` is the value, kept in the normal form of `recurrence_form`. Its methods are in
`sequence_arithmetic`, `sequence_transforms` and `recurrence_of_terms`. `equation` is a recurrence
before it has initial values, with a right-hand side from `factorial_term`.
"""
