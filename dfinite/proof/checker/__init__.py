"""The checker of certificates: all that a sceptic has to read.

It stands on FLINT and shares no mathematics with the code that finds proofs. `reading` takes the
JSON apart, and `problem` rebuilds S and P from the model as `laurent` polynomials. `argument`
follows the proof: `identities` gives it a first-order system, and `rows` computes with that.
`rational` has the terms and the identities when S and P are rational functions.
"""

from dfinite.proof.checker.argument import verify
from dfinite.proof.checker.reading import FORMAT, Invalid

__all__ = ["FORMAT", "Invalid", "verify"]
