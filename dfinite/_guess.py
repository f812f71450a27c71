"""The guesser, which a checkout keeps in the folder `guess` beside this package.

It is loaded from there under this name, so that a user's own `guess.py` cannot take its place.
An installed copy has that folder here instead.
"""

import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from guess import *  # noqa: F403
else:
    _spec = spec_from_file_location(__name__, Path(__file__).parents[1] / "guess" / "__init__.py")
    sys.modules[__name__] = module_from_spec(_spec)
    _spec.loader.exec_module(sys.modules[__name__])
