"""Guess equations from terms."""
