"""Tandem walks in the quadrant, and the plane bipolar orientations that they encode."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
