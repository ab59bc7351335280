"""Draws the Ramanujan fractions of cubic bipartite graphs: random ones, and the rings of the theorem.

python3 scripts/decay.py results > results/figure-decay.svg
"""

import math
import sys
from pathlib import Path

from crosscheck import read

LEFT, TOP, WIDTH, HEIGHT = 60, 50, 660, 270
LEAST, MOST = 12, 140_000
BLUE, RED = "#0072b2", "#d55e00"


def place(n: float, fraction: float) -> tuple[float, float]:
    across = math.log(n / LEAST) / math.log(MOST / LEAST)
    return round(LEFT + WIDTH * across, 1), round(TOP + HEIGHT * (1 - fraction), 1)


def text(at: tuple[float, float], words: str, style: str = "") -> str:
    return f'<text x="{at[0]}" y="{at[1]}" {style}>{words}</text>'


def line(points: list[tuple[float, float]], style: str) -> str:
    corners = " ".join("{},{}".format(*place(*point)) for point in points)
    return f'<polyline points="{corners}" fill="none" {style}/>'


def marks(summary: Path, source: str, colour: str) -> list[str]:
    """The cubic graphs of a summary whose family or file begins with `source`."""
    parts = []
    for row in read(summary):
        n = float(row["mean_n"])
        is_cubic = float(row["mean_m"]) == 1.5 * n
        is_repeat = row["certified"] == "false" and n <= 10_000
        is_named = (row["family"] + row["file"]).startswith(source)
        if is_cubic and is_named and not is_repeat:
            ends = [(n, float(row[end])) for end in ("ci_low", "ci_high")]
            x, y = place(n, float(row["mean_fraction"]))
            fill = colour if row["method"] == "exact" else "white"
            parts.append(
                f'<circle cx="{x}" cy="{y}" r="4" fill="{fill}" stroke="{colour}"/>'
            )
            parts.append(line(ends, f'stroke="{colour}"'))
    return parts


def main(results: Path) -> None:
    style = 'viewBox="0 0 740 390" font-family="sans-serif" font-size="14"'
    title = "How many signings of a cubic bipartite graph are Ramanujan?"
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {style}>',
        '<rect width="100%" height="100%" fill="white"/>',
        text((20, 26), title, 'font-size="17" font-weight="bold"'),
    ]
    for percent in range(0, 101, 25):
        parts.append(
            line([(LEAST, percent / 100), (MOST, percent / 100)], 'stroke="#ddd"')
        )
        parts.append(
            text(
                (LEFT - 8, place(1, percent / 100)[1] + 5),
                f"{percent}%",
                'text-anchor="end"',
            )
        )
    middle, floor = 'text-anchor="middle"', TOP + HEIGHT
    for n in (20, 100, 1000, 10_000, 100_000):
        parts.append(text((place(n, 0)[0], floor + 20), f"{n:,}", middle))
    orders = [18 * (MOST / 18) ** (k / 200) for k in range(201)]
    legend = "Filled points count all signings, and hollow ones a sample (the last by Lanczos iteration). Bars are 95% intervals."
    parts += [
        text((LEFT + WIDTH / 2, floor + 40), "vertices, n", middle),
        text((20, floor + 62), legend, 'font-size="11" fill="#555"'),
        line(
            [(LEAST, 0.8319), (MOST, 0.8319)], f'stroke="{BLUE}" stroke-dasharray="4 4"'
        ),
        line(
            [(n, (7 / 8) ** (n / 6)) for n in orders],
            f'stroke="{RED}" stroke-width="2"',
        ),
        text(place(600, 0.91), "Most, if the graph is random", f'fill="{BLUE}"'),
        text(place(600, 0.77), "The limit is conjectured to be 83%", f'fill="{BLUE}"'),
        text(
            place(90, 0.38),
            "Almost none, if it is a long ring of copies of K₃,₃ less an edge",
            f'fill="{RED}"',
        ),
        text(
            place(90, 0.3), "The curve is the proved bound (7/8)^(n/6)", f'fill="{RED}"'
        ),
        *marks(results / "ramanujan-bipartite/summary.csv", "regular-bipartite", BLUE),
        *marks(results / "ramanujan-lanczos/summary.csv", "regular-bipartite", BLUE),
        *marks(results / "rings/summary.csv", "graphs/cubic-ring", RED),
    ]
    sys.stdout.buffer.write("\n".join([*parts, "</svg>", ""]).encode())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
