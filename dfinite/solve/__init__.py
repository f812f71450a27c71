"""Closed-form solutions of recurrences."""
