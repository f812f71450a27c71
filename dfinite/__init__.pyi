from .api.asymptotics import (
    Asymptotics as Asymptotics,
    asymptotics as asymptotics,
    formal_solutions as formal_solutions,
)
from .api.certificates import Certificate as Certificate
from .api.checking import Check as Check, check as check
from .api.constants import Value as Value, value as value
from .api.conversion import sequence as sequence, series as series
from .api.derivation import Derivation as Derivation, derive as derive
from .api.derived_equations import DerivedEquation as DerivedEquation
from .api.entries import verify_entry as verify_entry
from .api.exporting import export as export
from .api.generating_functions import (
    GeneratingFunction as GeneratingFunction,
    generating_function as generating_function,
)
from .api.guessing import Guess as Guess, guess as guess
from .api.local import local_solutions as local_solutions
from .api.minimal import (
    MinimalRecurrence as MinimalRecurrence,
    minimal_recurrence as minimal_recurrence,
)
from .api.rational_systems import RationalSystem as RationalSystem
from .api.solution import Solution as Solution
from .api.solving import solve_recurrence as solve_recurrence
from .api.systems import MomentSystem as MomentSystem
from .api.telescoping import gosper as gosper, zeilberger as zeilberger
from .api.term_lists import read_terms as read_terms
from .api.terms import term as term
from .api.theorem import Theorem as Theorem
from .api.values import evaluate as evaluate
from .api.verifying import verify as verify
from .budget import Limits as Limits
from .claims.entry_verification import EntryVerification as EntryVerification
from .claims.verification import Verification as Verification
from .errors import (
    DFiniteError as DFiniteError,
    InputError as InputError,
    LimitError as LimitError,
    NotDFiniteError as NotDFiniteError,
    UndecidedError as UndecidedError,
    UnsupportedError as UnsupportedError,
)
from .holonomic.algebraic_series import AlgebraicSeries as AlgebraicSeries
from .holonomic.equality import Comparison as Comparison
from .holonomic.sequences import Recurrence as Recurrence, Series as Series
from .ore.operators import (
    DifferentialOperator as DifferentialOperator,
    ShiftOperator as ShiftOperator,
)
from .paper import check_paper as check_paper
from .printing.notation import Notation as Notation
from .reading.formulas import Formula as Formula
from .reading.local.values import LocalSeries as LocalSeries
from .reading.models import (
    AllFacesModel as AllFacesModel,
    ConstantTermModel as ConstantTermModel,
    InfiniteFacesModel as InfiniteFacesModel,
    RationalModel as RationalModel,
    TandemModel as TandemModel,
    counts as counts,
)
from .reading.scaled import ScaledSeries as ScaledSeries
from .solve.rational import (
    polynomial_solutions as polynomial_solutions,
    rational_solutions as rational_solutions,
)

__version__: str
