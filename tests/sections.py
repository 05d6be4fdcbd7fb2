"""Cross-sections that several test files share."""

from hypothesis import strategies as st

from pcbemc.geometry import CrossSection, Rectangle, traces_over_plane


def from_bounds(signals, returns, **options):
    def rectangles(rows):
        return [Rectangle(left=a, right=b, bottom=c, top=d) for a, b, c, d in rows]

    return CrossSection(signals=rectangles(signals), returns=rectangles(returns), **options)


def rearranged(section, move):
    """The section with `move` applied to the bounds of each conductor."""
    rows, count = [move(*row) for row in section.bounds], len(section.signals)
    return from_bounds(rows[:count], rows[count:], conductivity=section.conductivity)


def broyde_traces(plane_width, stripline=True):
    """The paper's four 50 µm square traces."""
    sizes = dict.fromkeys(["trace_width", "height", "thickness", "gap"], 50e-6)
    return traces_over_plane(plane_width=plane_width, count=4, stripline=stripline, **sizes)


def lengths(shortest, longest):
    return st.floats(0, 1).map(lambda share: shortest * (longest / shortest) ** share)


@st.composite
def stacks(draw, *, width, thickness, gap, most=4):
    """Rectangles one above another, shifted at random, in any order of signals and returns."""
    rows, level = [], 0.0
    for _ in range(draw(st.integers(2, most))):
        left = draw(st.floats(-1, 1)) * draw(width)
        rows.append([left, left + draw(width), level, level + draw(thickness)])
        level = rows[-1][3] + draw(gap)
    rows, count = draw(st.permutations(rows)), draw(st.integers(1, len(rows) - 1))
    return from_bounds(rows[:count], rows[count:])
