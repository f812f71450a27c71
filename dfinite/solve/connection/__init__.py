"""A power series away from 0, in ball arithmetic (Chudnovsky and Chudnovsky; van der Hoeven).

`points` holds exact points, and `paths` covers the way to one with discs. `discs` has the basis of
solutions in each. `summation` sums its series, by `splitting` at high precision, and `majorants`
bounds their tails. `continuation` joins the discs, for a value or the terms at a singular point.
"""
