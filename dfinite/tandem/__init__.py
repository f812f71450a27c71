"""Tandem walks in the quadrant, which encode plane bipolar orientations."""
