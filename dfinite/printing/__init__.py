"""Results as text, LaTeX and the syntax of other systems."""
