"""Models with known answers."""

ROOK = "1/(1 - x/(1-x) - y/(1-y))"

# The options, the order and degree of the least recurrence, and terms that were counted directly.
TABLE = [
    ("--faces=3-", 4, 2, [1, 0, 0, 1, 1, 6, 20, 85, 371, 1708, 8184, 40503, 206107]),
    ("--faces=4-", 10, 30, [1, 0, 0, 0, 1, 1, 3, 15, 47, 214, 808, 3598, 15629]),
    ("--faces=5-", 15, 82, [1, 0, 0, 0, 0, 1, 1, 1, 9, 31, 91, 430, 1480]),
    ("--faces=2,4,6,...", 6, 15, [1, 1, 1, 1, 2, 6, 19, 64, 234, 907, 3664, 15324, 66020]),
    ("--faces=even", 9, 15, [1, 0, 0, 0, 1, 0, 3, 7, 23, 69, 258, 869, 3187]),
    ("--faces=odd", 10, 42, [1, 0, 0, 1, 0, 1, 5, 15, 56, 163, 636, 2663, 10802]),
    (f"--diagonal={ROOK}", 2, 1, [1, 2, 14, 106, 838, 6802]),
    (f"--diagonal={ROOK[:-1]} - z/(1-z))", 3, 4, [1, 6, 222, 9918, 486924, 25267236]),
]

_ODD = "(u-1)*(u+1)"
_A = f"-{_ODD}*(u^2 - u*v^2 + 1)/(u^2 + 1)"
_B = f"-{_ODD}*(u^2 - u*v^2 + u + 1)/(u^2 + u + 1)"
_C = f"{_ODD}*(u^2*v^2 - u^2 - u + v^2 - 1)/(u^2 + u + 1)"
_D = f"{_ODD}*(u^2*v^2 - u^2 + u*v^2 + v^2 - 1)/(u^2 + 1)"

# Excursions in the quadrant, as S and P, numbered as in ore_algebra's examples of small steps.
EXCURSIONS = {
    5: ("u/v + v + 1/(u*v)", _A),
    6: ("u + u/v + v + 1/u + 1/(u*v)", _A),
    7: ("u/v + v + 1/v + 1/(u*v)", _B),
    8: ("u + u/v + v + 1/v + 1/u + 1/(u*v)", _B),
    9: ("u*v + u/v + 1/v + v/u + 1/(u*v)", _C),
    10: ("u*v + u + u/v + 1/v + v/u + 1/u + 1/(u*v)", _C),
    13: ("u*v + u/v + v + v/u + 1/(u*v)", _D),
    14: ("u*v + u + u/v + v + v/u + 1/u + 1/(u*v)", _D),
}
