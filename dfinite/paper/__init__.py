"""The statements of Bousquet-Mélou, Fusy and Raschel, each with a check that can fail.

A `statement` pairs a formula as printed with its check, and `contents` numbers them all. The checks
rest on the `enumeration` of walks and orientations from their definitions.
"""

from dfinite.paper.contents import check_paper
from dfinite.paper.table import Row, VerdictTable

__all__ = ["Row", "VerdictTable", "check_paper"]
