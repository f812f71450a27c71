"""Recurrences from Bousquet-Mélou, Fusy and Raschel (2020), and Apéry's."""

from math import prod

from flint import fmpz_poly

K = fmpz_poly([0, 1])

QUADRANGULATIONS = [
    -12 * (2 * K + 3) * (2 * K + 1) * (K + 1),
    -4 * (2 * K + 3) * (K + 3) * (K + 1),
    (K + 4) * (K + 3) ** 2,
]
PENTAGULATIONS = [
    800 * prod(5 * K + j for j in (1, 2, 3, 4, 6, 7, 8, 8, 9)),
    -60
    * prod(5 * K + j for j in (6, 7, 8, 9))
    * (3 * K + 4)
    * (3 * K + 5)
    * fmpz_poly([233, 626, 532, 145]),
    27 * prod(3 * K + j for j in (4, 5, 5, 7, 7, 8)) * (5 * K + 3) * (K + 2) ** 2,
]
APERY = [(K + 1) ** 3, -(2 * K + 3) * (17 * K**2 + 51 * K + 39), (K + 2) ** 3]
