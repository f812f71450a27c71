"""Shift and differential operators with rational coefficients."""
