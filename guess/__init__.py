"""Guess linear recurrences, differential equations and algebraic equations from terms.

Terms go in and integer polynomials come out. The package stands on python-flint alone, and is
installed as `dfinite._guess`.
"""

from .fields import Nodes, polynomials, residues, word_primes
from .guesser import guess, guesses
from .hermite_pade import series_coefficients
from .interpolation import interpolated
from .kinds import KINDS, RECURRENCES, series_root, substituted
from .lifting import image, lift
from .parametric import guess_with_parameters
from .questions import Fit, NoFit, Question
from .quotients import Quotient, by_powers
from .workers import Image, Task, Workers

__all__ = [
    "KINDS",
    "RECURRENCES",
    "Fit",
    "Image",
    "NoFit",
    "Nodes",
    "Question",
    "Quotient",
    "Task",
    "Workers",
    "by_powers",
    "guess",
    "guess_with_parameters",
    "guesses",
    "image",
    "interpolated",
    "lift",
    "polynomials",
    "residues",
    "series_coefficients",
    "series_root",
    "substituted",
    "word_primes",
]
