"""Small problems with known answers."""
import numpy as np


def bowl(x):
    """Least at (3, 4)."""
    return (x[0] - 3) ** 2 + (x[1] - 4) ** 2


def valley(x):
    """Least at (1, 1)."""
    return (1 - x[0]) ** 2 + 10 * (x[1] - x[0] ** 2) ** 2


def inside_disc(x):
    """The bowl is least within it at (0.6, 0.8). The second value never matters."""
    return np.array([1 - x @ x, 5 - x[0]])


DISC = {"type": "ineq", "fun": inside_disc}


class Recorded:
    """A function that keeps the points at which it is called."""

    def __init__(self, function):
        self.function = function
        self.points = []

    def __call__(self, x, *args):
        self.points.append(tuple(x))
        return self.function(x, *args)


def points_of(result):
    return [tuple(each["x"]) for each in result.evaluations]
