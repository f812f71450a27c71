"""Hypergeometric solutions of a recurrence.

`solutions` finds them all. `infinity` lists how one can grow, `fuchs` and `local_types` match that
with the finite singularities, and `formal_ratio` tests a formal solution directly.
"""
