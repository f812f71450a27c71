from .algebra.equality import Comparison as Comparison
from .algebra.ore.operators import (
    DifferentialOperator as DifferentialOperator,
    ShiftOperator as ShiftOperator,
)
from .algebra.power_series.algebraic_series import AlgebraicSeries as AlgebraicSeries
from .algebra.power_series.series import Series as Series
from .algebra.sequences.recurrence import Recurrence as Recurrence
from .errors import (
    DFiniteError as DFiniteError,
    InputError as InputError,
    LimitError as LimitError,
    NotDFiniteError as NotDFiniteError,
    UndecidedError as UndecidedError,
    UnsupportedError as UnsupportedError,
)
from .exporting import export as export
from .formats.notation import Notation as Notation
from .formats.terms import read_terms as read_terms
from .formats.verification import Verification as Verification
from .jobs.asymptotics import (
    Asymptotics as Asymptotics,
    asymptotics as asymptotics,
    formal_solutions as formal_solutions,
)
from .jobs.certificates import Certificate as Certificate, Check as Check, check as check
from .jobs.derivation import Derivation as Derivation, derive as derive
from .jobs.guessing.result import Guess as Guess
from .jobs.guessing.search import guess as guess
from .jobs.models import (
    AllFacesModel as AllFacesModel,
    ConstantTermModel as ConstantTermModel,
    TandemModel as TandemModel,
    counts as counts,
)
from .jobs.solving import Solution as Solution, solve_recurrence as solve_recurrence
from .jobs.terms import term as term
from .jobs.values import evaluate as evaluate
from .jobs.verification import verify as verify
from .limits import Limits as Limits
from .paper import check_paper as check_paper
from .solve.rational import (
    polynomial_solutions as polynomial_solutions,
    rational_solutions as rational_solutions,
)
from .symbolic.reading import sequence as sequence, series as series
from .symbolic.scaled import ScaledSeries as ScaledSeries
from .symbolic.sums import gosper as gosper, zeilberger as zeilberger
