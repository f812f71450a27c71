"""The generating functions of Bousquet-Mélou, Fusy and Raschel, as their paper states them."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
