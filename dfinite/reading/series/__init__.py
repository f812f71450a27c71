"""What a tree means as a function of x near 0.

`expansions` gives its first terms from the definitions, and `differential` its equation. The two
share nothing, so that the first can check the second.
"""
