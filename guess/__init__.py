"""Guess linear recurrences, differential equations and algebraic equations from terms.

Terms go in and integer polynomials come out. The package stands on python-flint alone, and is
installed as `dfinite._guess`.
"""

from .fields import Nodes, polynomials, residues, word_primes
from .guesser import guess, guesses
from .hermite_pade import series_coefficients
from .kinds import KINDS, RECURRENCES, series_root, substituted
from .lifting import image, lift
from .questions import Fit, NoFit, Question
from .workers import Image, Task, Workers

__all__ = [
    "KINDS",
    "RECURRENCES",
    "Fit",
    "Image",
    "NoFit",
    "Nodes",
    "Question",
    "Task",
    "Workers",
    "guess",
    "guesses",
    "image",
    "lift",
    "polynomials",
    "residues",
    "series_coefficients",
    "series_root",
    "substituted",
    "word_primes",
]
