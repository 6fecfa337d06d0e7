"""Declaring a live simulator, and its still. tests/live has what it does in a browser."""

import numpy as np
import pytest

from benchmarks.chromium import spec_of
from slvc import LotkaVolterra, Moran
from slvc.display import _bundle, live, simulator, slider

LV = dict(birth=2, death=1, competition=0.1, volume=3)
MUTATING = Moran.neutral(12, 3, mutation=0.05 * (1 - np.eye(3)))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": "lv"}, "model must be"),
        ({"model": {"birth": 2}}, "needs birth, competition, death, volume"),
        ({"model": LV | {"mutaton": 0}}, "it has .*mutaton"),
        ({"model": LV | {"death": 1 - slider("x", 0, 2, 1)}}, "death must be at least 0.*x = 2"),
        ({"model": LV | {"volume": 1 / slider("x", 0, 2, 1)}}, "division by zero, at x = 0"),
        ({"model": LotkaVolterra([2, 2, 2], 1, 0.1, 3)}, "each of the 3 types"),
        ({"start": 5}, "start must hold"),
        ({"start": [0.2, 0]}, "at least one individual"),
        ({"start": [1] * 7}, "at most 6 types"),
        ({"names": ["one"]}, "names must name"),
        ({"views": ["dishes"]}, "views must be a list from"),
        ({"views": ["triangle"]}, "needs three types"),
        ({"views": ["stationary"]}, "needs mutation and until"),
        ({"views": ["plane"], "form": True}, "with a form"),
        ({"model": Moran.neutral(9, 2), "race": True}, "race needs a Lotka-Volterra model"),
        ({"race": {"size": 9, "s": 0, "payoff": 0}}, "time_factor"),
        ({"kicks": {"Add": [1, 2, 3]}}, "the kick Add"),
        ({"until": 0}, "until must be positive"),
        ({"budget": 0}, "budget"),
    ],
)
def test_a_bad_declaration_is_refused(change, message):
    with pytest.raises(ValueError, match=message):
        simulator(**{"model": LV, "start": [5, 5], "views": ["dish"]} | change)


def test_a_labelled_start_is_matched_by_name():
    model = LotkaVolterra(**LV | {"birth": [2, 3]}, names=["oak", "ash"])
    setting = spec_of(model, {"ash": 7, "oak": 2}, ["dish"])["setting"]
    assert (setting["names"], setting["start"]) == (["oak", "ash"], [2, 7])


def test_a_bad_slider_is_refused():
    with pytest.raises(ValueError, match="low <= start <= high"):
        slider("x", 0, 1, 2)
    with pytest.raises(ValueError, match="logarithmic"):
        slider("x", 0, 1, 1, log=True)
    with pytest.raises(TypeError, match="no value yet"):
        bool(slider("x", 0, 1, 1))


@pytest.mark.parametrize(
    ("model", "start", "views", "options"),
    [
        (LV, [9, 9], ["plane", "well", "winners", "times"], {"race": True, "lifetimes": True}),
        (LV, [2], ["step", "survival", "spread"], {"until": 3}),
        (MUTATING, [1, 1, 1], ["triangle", "stationary", "dish", "counts"], {"until": 50}),
        (Moran.neutral(9, 3), [0.5, 1, slider("n", 1, 3, 1)], ["step", "first"], {}),
    ],
)
def test_every_view_draws_something_in_the_still(monkeypatch, model, start, views, options):
    figures = []
    monkeypatch.setenv("SLVC_EXPLORERS", "still")
    monkeypatch.setattr(live, "encoded_picture", lambda draw, **_: figures.append(draw()))
    simulator(model, start, views, **options)
    assert sum(ax.has_data() for ax in figures[0].axes) == len(views)


def test_a_module_that_cannot_be_bundled_is_refused(tmp_path, monkeypatch):
    (tmp_path / "odd.js").write_text("export default 1;\n")
    monkeypatch.setattr(_bundle, "FOLDER", tmp_path)
    with pytest.raises(ValueError, match="odd.js .* export default"):
        _bundle.bundle("odd.js")
