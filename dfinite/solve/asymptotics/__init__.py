"""Sequences at infinity.

`branches` finds the formal solutions and `formal` puts them in order of size; all that is exact.
`tails` finds where they start to describe a sequence, and `expansion` estimates its constants.
"""
