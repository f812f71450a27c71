"""Term files and formulas in; text, LaTeX, JSON and the syntax of other systems out."""
