"""Tandem walks in the quadrant, and the plane bipolar orientations that they encode.

`model`, `all_faces` and `infinite_faces` say what is counted, `solution` writes the count as a
constant term, and `asymptotics` gives its growth. `walk` is one walk: `sampling` chooses it, `maps`
turns it into an orientation, and `pictures` draws either. `series` has the generating functions.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
