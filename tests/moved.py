"""Starts that differ as little as two processors' rounding does."""

import numpy as np


def moved(start, seed):
    """Each coordinate moved by up to 1e-12, times its size where that is above 1. Seed 0 moves nothing."""
    size = bool(seed) * 1e-12 * np.maximum(1, abs(start))
    return start + size * np.random.default_rng(seed).uniform(-1, 1, len(start))
