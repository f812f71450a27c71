"""Plane bipolar orientations, and their bijections with walks and with triples of paths."""
