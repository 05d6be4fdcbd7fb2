import io

import numpy as np
import pytest
from PIL import Image

from pcbemc import parameters
from pcbemc.display import export, mil_axis, style
from pcbemc.display.explorer import Explorer
from pcbemc.display.picture import Picture
from pcbemc.display.screen import Screen
from pcbemc.validation import require, warn_if

KNOWN = parameters.declared_in(
    """\
height = 2e-3  # m; Height h; 0.01 to 10 mm
slopes = [1.0, 2.0]  # Slope; 1 to 5
extra = None  # F; Extra; 1 to 100 pF, or none
"""
)


def plot(ax, height, slopes, extra):
    require("height", height, height < 9e-3, "under 9 <mm>")
    warn_if(height < 2e-5, "too low")
    x = np.geomspace(1, 100, 5)
    for slope in slopes:
        ax.loglog(x, height * x**slope + (extra or 0), label=f"slope {slope:g}")
    ax.set(xlabel="x (mm)", ylabel=r"$L_\mathrm{gr}$ (nH)", title="Title")
    mil_axis(ax, "x")


@pytest.fixture
def explorer():
    style.use()
    arguments = {name: each.default for name, each in KNOWN.items()} | {"height": 3e-3}
    picture = Picture(plot)
    picture.plot(arguments)
    return Explorer(picture, KNOWN, arguments)


def test_sliders_have_names_units_and_a_fitting_scale(explorer):
    height, first, second, _ = (control.widget for control in explorer.controls)
    assert (height.description, height.label) == ("Height h", "3 mm")
    labels = [label for label, _ in height.options]
    assert (labels[0], labels[-1]) == ("0.01 mm", "10 mm")
    assert labels.index("1 mm") == 2 * labels.index("0.1 mm")  # logarithmic
    assert [label for label, _ in first.options][:3] == ["1", "1.1", "1.2"]
    assert second.description == "Slope, curve 2"


def test_reset_goes_to_the_papers_values_and_not_the_changed_ones(explorer):
    explorer.controls[2].widget.value = 4
    explorer.controls[3].widget.index = 1
    assert explorer.arguments() == {"height": 3e-3, "slopes": [1, 4], "extra": 1e-12}
    explorer.reset_button.click()
    assert explorer.arguments() == {"height": 2e-3, "slopes": [1, 2], "extra": None}
    assert export.columns_of(explorer.picture.panels)[1][1][0] == 2e-3


def test_an_impossible_value_gives_a_message_and_keeps_the_picture(explorer):
    before, height = bytes(explorer.image.value), explorer.controls[0].widget
    height.label = "10 mm"
    assert "height must be under 9 &lt;mm&gt;" in explorer.message.value
    assert bytes(explorer.image.value) == before
    height.label = "0.01 mm"
    assert explorer.message.value == "Note: too low."
    height.label = "3 mm"
    assert (explorer.message.value, bytes(explorer.image.value)) == ("", before)


@pytest.mark.parametrize(("control", "value"), [(0, 1e-4), (2, 3.5)])
def test_a_frame_with_replayed_parts_equals_one_drawn_afresh(explorer, control, value):
    before = bytes(explorer.image.value)
    explorer.controls[control].widget.value = value
    assert bytes(explorer.image.value) == Screen(explorer.picture.figure).png() != before


def test_cached_type_lands_where_matplotlib_would_set_it(explorer):
    stream = io.BytesIO()
    explorer.picture.figure.savefig(stream, format="png")
    ours, theirs = (
        Image.open(io.BytesIO(png)).convert("L")
        for png in (explorer.image.value, stream.getvalue())
    )
    # In blocks of 12 pixels, a shift of under one pixel hardly shows and a misplaced label does.
    assert np.abs(np.asarray(ours.reduce(12), float) - np.asarray(theirs.reduce(12))).max() < 30


def test_the_export_has_units_and_shares_its_x(explorer):
    files = explorer.picture.files(["png", "pdf", "svg"])
    assert files["csv"].decode().splitlines()[:2] == [
        "x (mm),slope 1: L_gr (nH),slope 2: L_gr (nH)",
        "1,0.003,0.003",
    ]
    assert files["pdf"].startswith(b"%PDF")
    assert b"<svg" in files["svg"]
