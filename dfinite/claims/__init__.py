"""Proving or refuting a formula.

A `reference` gives the true terms. A `trial` holds the formula against them one index at a time,
and `reading.tails` says how many indices settle all the others. `hints` and `repairs` look for a
true statement near a false one.
"""
