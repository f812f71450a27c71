import sys
from itertools import combinations, pairwise, product
from random import Random

import pytest

from dfinite.budget import Limits
from dfinite.errors import InputError, LimitError
from dfinite.tandem.maps.kmsw import to_orientation
from dfinite.tandem.model import TandemModel
from dfinite.tandem.pictures.drawing import draw, draw_counts
from dfinite.tandem.pictures.layout import upward_layout
from dfinite.tandem.walk import TandemWalk
from tests.tandem.enumeration import step_weights

STEPS = [*step_weights([2, 3, 5]), *[(1, -1)] * 6]
WALK = TandemWalk([(0, 3), (0, 0), (1, -1), (-2, 1), (1, -1), (-1, 0), (0, 1), (0, 0)] * 3)


@pytest.mark.parametrize(("length", "seed"), list(product([0, 2, 10, 70], range(2))))
def test_the_layout_is_upward_and_plane(length, seed):
    orientation = to_orientation(TandemWalk(Random(seed).choices(STEPS, k=length)))
    lines, places, strips = upward_layout(orientation), {}, {}
    for (tail, head), line in zip(orientation.edges, lines, strict=True):
        assert places.setdefault(tail, line[0]) == line[0]
        assert places.setdefault(head, line[-1]) == line[-1]
        for (x0, y0), (x1, y1) in pairwise(line):
            assert y1 == y0 + 1
            strips.setdefault(y0, []).append((x0, x1))
    points = [*places.values(), *(bend for line in lines for bend in line[1:-1])]
    assert len(set(points)) == len(points)
    for segments in strips.values():
        for (a0, a1), (b0, b1) in combinations(segments, 2):
            assert (a0 - b0) * (a1 - b1) >= 0 and abs(a0 - b0) + abs(a1 - b1) > 0.01
    for edges in orientation.outgoing:
        assert all(lines[left][1] < lines[right][1] for left, right in pairwise(edges))


def test_faces_share_a_colour_exactly_when_they_share_a_degree():
    orientation = to_orientation(WALK)
    fills = draw(orientation).figure.axes[0].collections[0].get_facecolors()
    pairs = {(f.degree, tuple(fill)) for f, fill in zip(orientation.faces, fills, strict=True)}
    assert len(pairs) == len(dict(pairs)) == len({fill for _, fill in pairs}) == 3


@pytest.mark.parametrize(
    ("name", "magic"), [("a.svg", b"<?xml"), ("a.PDF", b"%PDF"), ("a.png", b"\x89PNG")]
)
def test_files(tmp_path, name, magic):
    draw(TandemWalk(WALK.steps[:3]), TandemWalk(WALK.steps * 3)).save(tmp_path / name, dpi=30)
    assert (tmp_path / name).read_bytes().startswith(magic)


def test_the_ratios_of_tutte_s_numbers():
    picture = draw_counts(TandemModel([3]), 3)
    ratios = [count * k**4 / 27**k / 0.551328895 for k, count in enumerate([1, 5, 42], 1)]
    assert list(picture.figure.axes[1].lines[0].get_ydata()) == pytest.approx(ratios)
    assert picture._repr_png_().startswith(b"\x89PNG")


def test_refusals(tmp_path, monkeypatch):
    picture = draw(TandemWalk([]))
    for path in tmp_path / "a.gif", None:
        with pytest.raises(InputError, match="ends in"):
            picture.save(path)
    for dpi in 0, 10**5, "fine":
        with pytest.raises(InputError, match="resolution"):
            picture.render("png", dpi)
    with pytest.raises(InputError, match="cannot write"):
        picture.save(tmp_path / "missing" / "a.svg")
    with pytest.raises(InputError, match="too far"):
        draw(TandemWalk([(0, 10**400)]))
    with pytest.raises(InputError, match="can be drawn"):
        draw([(0, 1)])
    with pytest.raises(LimitError):
        draw(to_orientation(TandemWalk(WALK.steps * 20)), limits=Limits(megabytes=0))
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(InputError, match=r"dfinite\[pictures\]"):
        draw(WALK)


def test_a_walk_with_a_drift_fills_its_panel():
    drifting, round_ = draw(TandemWalk([(0, 9), (1, -1)] * 40), WALK).figure.axes[:2]
    assert 40 < drifting.get_xlim()[1] < 50 and drifting.get_ylim()[1] > 320
    assert round_.get_xlim() == round_.get_ylim()


def test_the_labels_of_counts_give_the_length_and_bracket_a_large_growth():
    axes = draw_counts(TandemModel({3: 10**9}, end=(1, 0)), 3).figure.axes[0]
    assert "3k+2" in axes.get_xlabel() and r"(2.70000 \cdot 10^{19})^k" in axes.get_ylabel()
