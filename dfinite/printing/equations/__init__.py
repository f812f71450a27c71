"""Writing equations.

`reports` chooses the writer. A recurrence goes to `text`, `latex`, `json_objects` or `code`, the
equation of a power series to `series`, and one modulo a prime to `congruences`. `latex_equation`
fits any of them to the page.
"""
