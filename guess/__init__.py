"""Guess linear recurrences, differential equations and algebraic equations from terms.

Terms go in and integer polynomials come out. The package stands on python-flint alone.
"""

from guess.evidence import Evidence
from guess.guesser import guess, guesses
from guess.results import NoRelation, Question, Relation
from guess.workers import Workers

__all__ = ["Evidence", "NoRelation", "Question", "Relation", "Workers", "guess", "guesses"]
