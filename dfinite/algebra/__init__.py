"""Operators, and the sequences that they define."""
