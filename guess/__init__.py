"""Guess linear recurrences, differential equations and algebraic equations from terms.

Terms go in and integer polynomials come out. The package stands on python-flint alone, and is
installed as `dfinite._guess`.
"""

from .evidence import latest_start
from .fields import Nodes, polynomials, residues, word_primes
from .guesser import guess, guesses, other_questions, vouches
from .hermite_pade import series_coefficients
from .interpolation import interpolated
from .kinds import KINDS, RECURRENCES, series_root, substituted
from .lifting import image, lift
from .parametric import guess_with_parameters
from .questions import Fit, NoFit, Question
from .quotients import Quotient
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
    "guess",
    "guess_with_parameters",
    "guesses",
    "image",
    "interpolated",
    "latest_start",
    "lift",
    "other_questions",
    "polynomials",
    "residues",
    "series_coefficients",
    "series_root",
    "substituted",
    "vouches",
    "word_primes",
]
