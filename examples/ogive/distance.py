#!/usr/bin/env python3
"""Compares the design that `sextant best ogive --json` prints with the von Karman ogive."""
import json
import math
import sys


def ogive_radius(x: float) -> float:
    """In base radii, at a fraction of the length."""
    angle = math.acos(1 - 2 * x)
    return math.sqrt((angle - math.sin(angle) * math.cos(angle)) / math.pi)


radii = list(json.load(sys.stdin)["variables"].values())
errors = [abs(radius - ogive_radius(i / (len(radii) + 1))) for i, radius in enumerate(radii, 1)]
print(f"Largest distance from the von Karman ogive: {max(errors):.1e} base radii")
