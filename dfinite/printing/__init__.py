"""Results as text, LaTeX and the code of other systems.

A result becomes a `document`: sentences and assignments, whose mathematics is a tree of `formulas`.
`dialects` holds all that is known of each system's syntax, and `lines` fits LaTeX to the page.
`equations`, `models`, `solutions`, `asymptotics` and `verdicts` say what is printed of each kind of
result, and `display` chooses among them. `theorem` keeps a derivation to one page, by the measure
of `pages`.
"""
