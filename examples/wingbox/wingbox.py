#!/usr/bin/env python3
"""Analyses the wing box whose thicknesses are in params.json, with CalculiX. Units: mm, N, MPa, kg.

x runs from the root to the tip, y from the front spar to the rear spar, and z upwards.
"""
import itertools
import json
import math
import os
import subprocess
import sys
from pathlib import Path
from statistics import fmean, linear_regression
from typing import NamedTuple

SPAN, BAYS = 3000.0, 6
ROOT_WIDTH, ROOT_HEIGHT, TAPER = 300.0, 150.0, 0.6
RIB_THICKNESS = 2.0
MODULUS, POISSON, DENSITY = 70_000.0, 0.33, 2.7e-6
LIFT = 50_000.0  # in the pull-up
PUSH_OVER = -0.4  # the lift in the push-over, as a share of that

# A panel has ALONG by ACROSS elements. Nodes lie on a lattice with two steps to an element.
ALONG, ACROSS = 2, 2
BAY_STEPS, SIDE_STEPS = 2 * ALONG, 2 * ACROSS
TIP = BAYS * BAY_STEPS
# The nodes of an S8R element, in steps from its first corner.
S8R = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
SKINS, WEBS = ["upper", "lower"], ["front", "rear"]

Node = tuple[int, int, int]


class Point(NamedTuple):
    """The stresses in a panel's middle surface."""
    place: float  # from -1 to 1 across the panel
    along: float
    across: float
    shear: float

    def von_mises(self) -> float:
        normal = self.along**2 - self.along * self.across + self.across**2
        return math.sqrt(normal + 3 * self.shear**2)


def taper(share_of_span: float) -> float:
    return 1 - (1 - TAPER) * share_of_span


def number(node: Node) -> int:
    i, j, k = node
    return 1 + (i * (SIDE_STEPS + 1) + j) * (SIDE_STEPS + 1) + k


def position(node: Node) -> tuple[float, float, float]:
    i, j, k = node
    size = taper(i / TIP)
    return (SPAN * i / TIP, size * ROOT_WIDTH * (j / SIDE_STEPS - 0.5),
            size * ROOT_HEIGHT * (k / SIDE_STEPS - 0.5))


def elements(part: str, bay: int) -> list[list[Node]]:
    """Those of a panel, row by row outwards, or those of the rib at the bay's outer end."""
    def node(u: int, v: int) -> Node:
        i = (bay - 1) * BAY_STEPS + u
        return {"upper": (i, v, SIDE_STEPS), "lower": (i, v, 0), "front": (i, 0, v),
                "rear": (i, SIDE_STEPS, v), "rib": (bay * BAY_STEPS, u, v)}[part]

    rows = range(0, SIDE_STEPS if part == "rib" else BAY_STEPS, 2)
    return [[node(u + du, v + dv) for du, dv in S8R]
            for u in rows for v in range(0, SIDE_STEPS, 2)]


def rib_lift(bay: int) -> float:
    """The part of an elliptic distribution that is nearer to this rib than to any other."""
    def inboard_of(share: float) -> float:
        return (share * math.sqrt(1 - share**2) + math.asin(share)) * 2 / math.pi

    return LIFT * (inboard_of(min(1, (bay + 0.5) / BAYS)) - inboard_of((bay - 0.5) / BAYS))


def deck(thickness: dict[tuple[str, int], float]) -> str:
    # CalculiX reads only 20 characters of a number, hence the formats.
    mesh = {part: elements(*part) for part in thickness}
    nodes = sorted({node for part in mesh.values() for element in part for node in element})
    lines = ["*NODE"]
    lines += ["{}, {:.12g}, {:.12g}, {:.12g}".format(number(n), *position(n)) for n in nodes]
    lines += ["*NSET, NSET=TIP"]
    lines += [str(number((TIP, j, ACROSS))) for j in (0, SIDE_STEPS)]
    lines += ["*MATERIAL, NAME=ALLOY", "*ELASTIC", f"{MODULUS}, {POISSON}"]
    labels = itertools.count(1)
    for (part, bay), members in mesh.items():
        lines += [f"*ELEMENT, TYPE=S8R, ELSET={part}{bay}"]
        lines += [", ".join(map(str, [next(labels), *map(number, each)])) for each in members]
        lines += [f"*SHELL SECTION, ELSET={part}{bay}, MATERIAL=ALLOY",
                  f"{thickness[part, bay]:.12g}"]
    lines += ["*ELSET, ELSET=BOX", *(f"{part}{bay}" for part, bay in mesh)]
    lines += ["*BOUNDARY", *(f"{number(node)}, 1, 3" for node in nodes if node[0] == 0)]
    lines += ["*STEP", "*STATIC", "*CLOAD"]
    # Each rib's lift acts on the front spar. Simpson's weights spread it evenly over the height.
    weights = [1, *[4, 2] * (ACROSS - 1), 4, 1]
    for bay, (k, weight) in itertools.product(range(1, BAYS + 1), enumerate(weights)):
        force = rib_lift(bay) * weight / sum(weights)
        lines += [f"{number((bay * BAY_STEPS, 0, k))}, 3, {force:.12g}"]
    lines += ["*NODE PRINT, NSET=TIP", "U", "*EL PRINT, ELSET=BOX", "S, EVOL", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve(text: str) -> dict[str, list[list[str]]]:
    """The rows of each table that CalculiX prints, by the first word of its title."""
    Path("box.inp").write_text(text)
    results = Path("box.dat")
    results.unlink(missing_ok=True)
    ccx = subprocess.run(["ccx", "-i", "box"], env=os.environ | {"OMP_NUM_THREADS": "1"},
                         stdout=subprocess.PIPE, text=True)
    # Some errors leave its exit status at 0.
    if ccx.returncode != 0 or "*ERROR" in ccx.stdout or not results.exists():
        sys.exit(f"{ccx.stdout}\nccx failed on box.inp, with exit status {ccx.returncode}")
    tables: dict[str, list[list[str]]] = {}
    for words in filter(None, map(str.split, results.read_text().splitlines())):
        if words[0].isdigit():
            tables[next(reversed(tables))].append(words)
        else:
            tables[words[0]] = []
    return tables


def middle_surface(rows: list[list[str]]) -> list[Point]:
    """From a panel's rows of stresses, which are in the shell's own axes.

    An element has two layers of four integration points, which lie 1/sqrt(3) of the way from its
    centre to its edges.
    """
    points = []
    for element, corner in itertools.product(range(ALONG * ACROSS), range(4)):
        layers = rows[8 * element + corner], rows[8 * element + corner + 4]
        offset = (-1 if corner < 2 else 1) / math.sqrt(3)
        place = (2 * (element % ACROSS) + 1 + offset) / ACROSS - 1
        points.append(Point(place, *(fmean(float(row[c]) for row in layers) for c in (2, 3, 5))))
    return points


def buckling(points: list[Point], width: float, thickness: float, load: float) -> float:
    """The load over the buckling load, for a flat plate with simply supported edges."""
    unit = math.pi**2 * MODULUS / (12 * (1 - POISSON**2)) * (thickness / width)**2
    edge, mean = linear_regression([p.place for p in points], [p.along for p in points])
    # Each stress over the one that would buckle the plate by itself.
    compression = -load * mean / (4 * unit)
    bending = load * edge / (23.9 * unit)
    shear = load * fmean(p.shear for p in points) / ((5.35 + 4 * (width * BAYS / SPAN)**2) * unit)
    # Together they buckle it where compression + bending^2 + shear^2 = 1.
    return compression / 2 + math.hypot(compression / 2, bending, shear)


def picture(panels: dict[tuple[str, int], float], ratios: list[float]) -> str:
    """The four walls as SVG: each panel with its thickness, and redder the nearer it buckles."""
    shapes = ['<text x="0" y="12">Thickness in mm; a panel in full red is about to buckle</text>']
    for ((wall, bay), thickness), ratio in zip(panels.items(), ratios):
        middle = {"upper": 50, "lower": 112, "front": 162, "rear": 198}[wall]
        half = (ROOT_WIDTH if wall in SKINS else ROOT_HEIGHT) / 11
        left, inner, outer = 70 * bay - 20, half * taper((bay - 1) / BAYS), half * taper(bay / BAYS)
        shapes += [f'<path d="M{left} {middle - inner:.1f}v{2 * inner:.1f}l70 {outer - inner:.1f}'
                   f'v{-2 * outer:.1f}z" stroke="black" fill="tomato" '
                   f'fill-opacity="{min(max(ratio, 0), 1):.2f}"/>',
                   f'<text x="{left + 22}" y="{middle + 4}">{thickness:.2f}</text>']
        shapes += [f'<text x="0" y="{middle + 4}">{wall}</text>'] if bay == 1 else []
    return ('<svg xmlns="http://www.w3.org/2000/svg" width="480" height="220" '
            f'font-family="sans-serif" font-size="12">{"".join(shapes)}</svg>\n')


def analyse(design: dict[str, float]) -> dict[str, float | list[float]]:
    for name, value in design.items():
        if not 0 < value < math.inf:  # ccx hangs on a NaN
            sys.exit(f"{name} is {value}, but a thickness must be a positive number")
    bays = range(1, BAYS + 1)
    panels = {(wall, bay): design[f"{wall if wall in SKINS else 'web'}{bay}"]
              for wall in SKINS + WEBS for bay in bays}
    tables = solve(deck(panels | {("rib", bay): RIB_THICKNESS for bay in bays}))
    stress, pull_up, push_over = [], [], []
    count = 8 * ALONG * ACROSS
    for index, ((wall, bay), thickness) in enumerate(panels.items()):
        points = middle_surface(tables["stresses"][index * count:(index + 1) * count])
        stress.append(max(point.von_mises() for point in points))
        # A buckle is about as long as the panel is wide, and forms in its inboard half.
        inboard = points[:len(points) // 2]
        width = taper((bay - 0.75) / BAYS) * (ROOT_WIDTH if wall in SKINS else ROOT_HEIGHT)
        pull_up.append(buckling(inboard, width, thickness, 1))
        push_over.append(buckling(inboard, width, thickness, PUSH_OVER))
    worst = [max(each) for each in zip(pull_up, push_over)]
    Path("panels.svg").write_text(picture(panels, worst))
    front, rear = (float(row[3]) for row in tables["displacements"])
    return {
        "mass": DENSITY * sum(float(row[1]) for row in tables["volume"]),
        "deflection": (front + rear) / 2,
        "twist": math.degrees((front - rear) / (TAPER * ROOT_WIDTH)),
        "stress": stress,
        "buckling_up": pull_up,
        "buckling_down": push_over,
    }


if __name__ == "__main__":
    for name, value in analyse(json.loads(Path("params.json").read_text())).items():
        print(name, "=", value)
