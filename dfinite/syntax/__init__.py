"""Formulas and term files as people write them. Text is parsed, and never run as code."""
