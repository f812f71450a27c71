"""Find, prove and solve linear recurrences: D-finite sequences and series for SymPy.

Each name is imported when it is first used, so that the command line starts fast.
"""

from importlib import import_module

_PUBLIC = {
    "algebra.algebraic_series": ["AlgebraicSeries"],
    "algebra.equality": ["Comparison"],
    "algebra.operators": ["DifferentialOperator", "ShiftOperator"],
    "algebra.recurrence": ["Recurrence"],
    "algebra.series": ["Series"],
    "errors": ["DFiniteError", "InputError", "LimitError", "UndecidedError"],
    "formats.notation": ["Notation"],
    "formats.terms": ["read_terms"],
    "jobs.certificates": ["Certificate", "Check", "check"],
    "jobs.derivation": ["Derivation", "derive"],
    "jobs.guess_result": ["Guess"],
    "jobs.guessing": ["guess"],
    "jobs.models": ["AllFacesModel", "ConstantTermModel", "TandemModel", "counts"],
    "jobs.solving": ["Solution", "solve_recurrence"],
    "limits": ["Limits"],
    "symbolic.reading": ["sequence", "series"],
    "symbolic.refusals": ["NotDFiniteError", "UnsupportedError"],
}
_HOMES = {name: module for module, names in _PUBLIC.items() for name in names}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'dfinite' has no attribute {name!r}")
    return getattr(import_module(f"dfinite.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
