"""Writing asymptotic expansions.

`report` is what there is to say, and `writers` says it in each format, with the layout for a paper
in `latex`. `estimates` and `model_constants` write the pieces.
"""
