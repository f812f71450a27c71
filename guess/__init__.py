"""Guess linear recurrences, differential equations and algebraic equations from terms.

Terms go in and integer polynomials come out. The package stands on python-flint alone.
"""

from .fields import polynomials, residues, word_primes
from .guesser import guess, guesses
from .hermite_pade import series_coefficients
from .interpolation import Nodes
from .kinds import KINDS, RECURRENCES, substituted
from .lifting import lift
from .plans import image
from .results import NoRelation, Question, Relation
from .workers import Image, Task, Workers

__all__ = [
    "KINDS",
    "RECURRENCES",
    "Image",
    "NoRelation",
    "Nodes",
    "Question",
    "Relation",
    "Task",
    "Workers",
    "guess",
    "guesses",
    "image",
    "lift",
    "polynomials",
    "residues",
    "series_coefficients",
    "substituted",
    "word_primes",
]
