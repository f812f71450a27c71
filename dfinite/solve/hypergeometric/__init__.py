"""Hypergeometric solutions of a recurrence.

`solutions` finds them all. `infinity` lists how one can grow, and `local_types` matches that with
the finite singularities.
"""
