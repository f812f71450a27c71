"""From the options that name a model to the model."""

import re
from collections.abc import Collection

from dfinite import budget
from dfinite.errors import InputError, excerpt
from dfinite.reading.models import AllFacesModel, ConstantTermModel, Model, TandemModel
from dfinite.rings.numbers import whole
from dfinite.tandem.model import Point, endpoints

_FACE = re.compile(r"\s*(-?[0-9]+)\s*(?:(?:-|–|\.\.)\s*([0-9]+)\s*)?(?::(.*))?")


def model_of(
    faces: str | None,
    left: str | None,
    right: str | None,
    start: str | None,
    end: str | None,
    constant_term: str | None,
    times: str | None,
    parameters: str | None,
    known: Collection[str],
) -> Model | None:
    """A letter of S or P is a parameter if it is among the `parameters`, or `known` from --set."""
    if parameters is not None and constant_term is None:
        raise InputError("--parameters needs --constant-term; elsewhere every letter is one")
    if times is not None and constant_term is None:
        raise InputError("--times needs --constant-term")
    if faces is None:
        for name, value in {"left": left, "right": right, "start": start, "end": end}.items():
            if value is not None:
                raise InputError(f"--{name} needs --faces")
        if constant_term is None:
            return None
        from dfinite.reading.laurent import letters_in

        formulas = constant_term, "1" if times is None else times
        names = [name.lstrip("\\") for name in (parameters or "").replace(",", " ").split()]
        if known:
            names += letters_in(*formulas, parameters=[*names, *known]) & {*known}
        return ConstantTermModel(*formulas, names)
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
    return TandemModel(_faces(faces), first, target)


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


def _faces(text: str) -> dict[int, object]:
    weights: dict[int, object] = {}
    for item in text.strip().removeprefix("{").removesuffix("}").split(","):
        if not (match := _FACE.fullmatch(item)):
            raise InputError(
                f"--faces takes degrees such as 3,4 or 3-6 or 3:z,4:1/2, not {excerpt(item)}"
            )
        low, high = whole(match[1], "a face degree"), whole(match[2] or match[1], "a face degree")
        if low < 2:
            raise InputError(f"a face degree is at least 2, not {excerpt(match[1])}")
        if high < low:
            raise InputError(f"the range of face degrees {excerpt(item)} is empty")
        budget.require("face", high, "the largest face degree")
        for degree in range(low, high + 1):
            if degree in weights:
                raise InputError(f"the face degree {degree} is given twice")
            weights[degree] = "1" if match[3] is None else _weight(match[3])
    return weights


def _weight(text: str) -> object:
    if not any(map(str.isalpha, text)):
        return text
    from dfinite.reading.parameters import expression_of

    # No weight is irrational, so these cannot mean Euler's number or the imaginary unit.
    return expression_of(text, ("e", "E", "I"))
