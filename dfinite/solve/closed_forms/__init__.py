"""Formulas for a sequence.

`search` is the entry, and `explicit` holds the formulas as values. `normal_form` writes one
hypergeometric term, `combinations` and `variation` combine several and sum over them, and
`interlacing` treats each residue class apart.
"""
