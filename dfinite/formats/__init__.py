"""Term files and formulas in; text, LaTeX, JSON and the syntax of other systems out.

`terms` and `formula` read. `equations`, `solutions`, `asymptotics` and `verification` write one
kind of result each, with the help of `notation`, `systems` and `latex_lines`. `decoding`, `files`
and `checkpoint` deal with the disk.
"""
