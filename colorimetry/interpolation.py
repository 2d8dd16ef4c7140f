import numpy as np
from numpy.typing import ArrayLike

from colorimetry.arrays import Floats, floats


def lagrange_matrix(nodes: ArrayLike, targets: ArrayLike) -> Floats:
    """The matrix that takes values at rising `nodes` to `targets`, by ASTM E2022's rule.

    A cubic runs through the four nearest nodes, and a quadratic through three in the first and
    last interval. Beyond the nodes, the end values repeat.
    """
    known = floats(nodes)
    wanted = np.clip(floats(targets), known[0], known[-1])
    intervals = np.clip(np.searchsorted(known, wanted, side="right") - 1, 0, len(known) - 2)
    matrix = np.zeros((len(wanted), len(known)))
    rows = np.arange(len(wanted))
    near = [intervals + offset for offset in (-1, 0, 1, 2)]
    exists = [(index >= 0) & (index < len(known)) for index in near]
    at = [known[np.clip(index, 0, len(known) - 1)] for index in near]
    for i in range(4):
        weight = np.ones(len(wanted))
        for j in set(range(4)) - {i}:
            both = exists[i] & exists[j]
            weight[both] *= (wanted - at[j])[both] / (at[i] - at[j])[both]
        matrix[rows[exists[i]], near[i][exists[i]]] = weight[exists[i]]
    return matrix
