"""The checker of certificates: all that a sceptic has to read.

It stands on FLINT and shares no mathematics with the code that finds proofs. `reading` takes the
JSON apart, `problem` rebuilds S and P from the model, and `argument` follows the proof.
"""

from dfinite.proof.checker.argument import verify
from dfinite.proof.checker.reading import FORMAT, Invalid

__all__ = ["FORMAT", "Invalid", "verify"]
