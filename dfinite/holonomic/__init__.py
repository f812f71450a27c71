"""Sequences and power series that an equation defines: their terms, arithmetic and equality."""
