"""Algebraic numbers, exactly.

`number_field` is Q(θ), `field_polynomial` is Q(θ)[n], and `field_extensions` factors there and
changes the field.
"""
