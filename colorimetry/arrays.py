"""Colours are float64 arrays of any shape whose last axis holds the coordinates."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def split(colours: ArrayLike) -> tuple[Floats, Floats, Floats]:
    array = floats(colours)
    return array[..., 0], array[..., 1], array[..., 2]


def join(*coordinates: ArrayLike) -> Floats:
    return floats(np.stack(np.broadcast_arrays(*coordinates), axis=-1))
