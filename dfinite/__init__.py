"""Find, prove and solve linear recurrences: D-finite sequences and series for SymPy.

`__init__.pyi` lists the public names. Each is imported when it is first used, so that the command
line starts fast. Every module but this one, `tandem` and `tandem.series` is private.
"""

from lazy_loader import attach_stub

__version__ = "0.2.0"
__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
