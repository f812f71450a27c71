"""From the options that name a model to the model."""

import re
from collections.abc import Collection
from itertools import pairwise
from typing import Any

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.reading.models import (
    AllFacesModel,
    ConstantTermModel,
    InfiniteFacesModel,
    Model,
    RationalModel,
    TandemModel,
    order_of_expansion,
)
from dfinite.rings.numbers import whole
from dfinite.tandem.model import Point, endpoints

_FACE = re.compile(r"\s*(-?[0-9]+)\s*(?:(?:-|–|\.\.)\s*([0-9]+)\s*)?(?::(.*))?")
_ENDLESS = re.compile(r"\s*(?:(even|odd)|([0-9]+)\s*(?:-|–|\.\.))\s*(?::(.*))?")
_DOTS = re.compile(r"\s*(?:\.\.\.?|…|\\[lc]?dots)\s*")


def model_of(
    faces: str | None,
    left: str | None,
    right: str | None,
    start: str | None,
    end: str | None,
    constant_term: str | None,
    times: str | None,
    expand: str | None,
    diagonal: str | None,
    parameters: str | None,
    known: Collection[str],
) -> Model | None:
    """A letter of S or P is a parameter if it is among the `parameters`, or `known` from --set."""
    if parameters is not None and constant_term is None and diagonal is None:
        raise InputError(
            "--parameters needs --constant-term or --diagonal; elsewhere every letter is one"
        )
    for name, value in {"times": times, "expand": expand}.items():
        if value is not None and constant_term is None:
            raise InputError(f"--{name} needs --constant-term")
    if diagonal is not None and (faces, constant_term) != (None, None):
        other = "constant-term" if faces is None else "faces"
        raise InputError(f"--{other} and --diagonal name two models; give one")
    if faces is None:
        for name, value in {"left": left, "right": right, "start": start, "end": end}.items():
            if value is not None:
                raise InputError(f"--{name} needs --faces")
        if constant_term is None and diagonal is None:
            return None
        from dfinite.reading.laurent import NotLaurentError, letters_in

        formulas = (
            diagonal if constant_term is None else constant_term,
            "1" if times is None else times,
        )
        names = [name.lstrip("\\") for name in (parameters or "").replace(",", " ").split()]
        if known:
            names += letters_in(*formulas, parameters=[*names, *known]) & {*known}
        if diagonal is not None:
            return RationalModel.diagonal(diagonal, names)
        try:
            model = ConstantTermModel(*formulas, names)
        except NotLaurentError:
            return RationalModel(*formulas, names, expand=expand)
        # A Laurent polynomial has one expansion, but a slip in the order is still pointed out.
        order_of_expansion(model.variables, expand)
        return model
    if constant_term is not None:
        raise InputError("--faces and --constant-term name two models; give one")
    if left is not None and start is not None:
        raise InputError("--left and --start both set the start; give one")
    if right is not None and end is not None:
        raise InputError("--right and --end both set the end; give one")
    first, last = endpoints(
        1 if left is None else whole(left, "--left"),
        1 if right is None else whole(right, "--right"),
    )
    first = first if start is None else _point(start, "--start")
    target = last if end is None else None if end == "any" else _point(end, "--end")
    if faces == "all":
        return AllFacesModel(first, target)
    weights = _faces(faces)
    is_finite = all(isinstance(degrees, int) for degrees in weights)
    return (TandemModel if is_finite else InfiniteFacesModel)(weights, first, target)


def required(model: Model | None) -> Model:
    if model is None:
        raise InputError("no model is given; try --faces 3,4 or --constant-term 'x+1/x'")
    return model


def formula_or_model(
    formula: str | None, model: Model | None, initial: object, offset: int, valid_from: int | None
) -> str | Model:
    if model is None:
        if formula is None:
            raise InputError(
                "no sequence is given; try --faces 3,4 or 'a(n) = n*a(n-1)' --initial 1"
            )
        return formula
    if formula is not None:
        raise InputError("a formula and a model name two sequences; give one")
    given = {"initial": initial, "offset": offset or None, "valid-from": valid_from}
    for name, value in given.items():
        if value is not None:
            raise InputError(f"--{name} goes with a formula; a model has its own terms")
    return model


def _point(text: str, option: str) -> Point:
    coordinates = text.strip().removeprefix("(").removesuffix(")").split(",")
    if len(coordinates) != 2:
        raise InputError(f"{option} takes two coordinates, such as 0,2, not {excerpt(text)}")
    x, y = (whole(coordinate, f"a coordinate of {option}") for coordinate in coordinates)
    return x, y


def _faces(text: str) -> dict[Any, object]:
    """The weight of each degree, and of each endless progression (first, step)."""
    weights: dict[Any, object] = {}
    run: list[int] = []
    items = text.strip().removeprefix("{").removesuffix("}").split(",")

    def add(degrees: int | tuple[int, int], weight: object) -> None:
        if degrees in weights:
            first = degrees if isinstance(degrees, int) else degrees[0]
            raise InputError(f"the face degree {first} is given twice")
        weights[degrees] = weight

    for item, following in zip(items, [*items[1:], ""], strict=True):
        if _DOTS.fullmatch(item):
            step = _step(run, weights)
            bound = _FACE.fullmatch(following)
            # In 3,6,9,...,18 the dots end. In 3,6,9,...,4 they do not.
            if bound and (last := whole(bound[1], "a face degree")) > run[-1]:
                if (last - run[-1]) % step:
                    raise InputError(f"the degrees in steps of {step} do not reach {last}")
                budget.require("face", last, "the largest face degree")
                for degree in range(run[-1] + step, last, step):
                    add(degree, weights[run[-1]])
            else:
                add((run[-2], step), weights[run[-1]])
                del weights[run[-1]]
            run = []
            continue
        if match := _ENDLESS.fullmatch(item):
            named = {"even": (4, 2), "odd": (3, 2)}
            progression = named.get(match[1]) or (whole(match[2], "a face degree"), 1)
            add(progression, "1" if match[3] is None else _weight(match[3]))
            run = []
            continue
        if not (match := _FACE.fullmatch(item)):
            raise InputError(
                "--faces takes degrees such as 3,4 or 3-6 or 3:z,4:1/2, or infinite sets such as "
                f"even or 4- or 3,6,9,..., not {excerpt(item)}"
            )
        low, high = whole(match[1], "a face degree"), whole(match[2] or match[1], "a face degree")
        if low < 2:
            raise InputError(f"a face degree is at least 2, not {excerpt(match[1])}")
        if high < low:
            raise InputError(f"the range of face degrees {excerpt(item)} is empty")
        budget.require("face", high, "the largest face degree")
        for degree in range(low, high + 1):
            add(degree, "1" if match[3] is None else _weight(match[3]))
            run.append(degree)
    return weights


def _step(run: list[int], weights: dict[Any, object]) -> int:
    """That of the last three degrees before dots, or of two if there are no more."""
    last = run[-3:]
    steps = {b - a for a, b in pairwise(last)}
    if len(steps) != 1 or min(steps) < 1:
        raise InputError("dots follow degrees that rise in equal steps, as in 3,6,9,...")
    if len({str(weights[degree]).strip() for degree in last}) > 1:
        raise InputError("the degrees before dots must have the same weight")
    return min(steps)


def _weight(text: str) -> object:
    if not any(map(str.isalpha, text)):
        return text
    from dfinite.reading.parameters import expression_of

    # No weight is irrational, so these cannot mean Euler's number or the imaginary unit.
    return expression_of(text, ("e", "E", "I"))
