"""Patches of a grid as runs of cells along its rows, which take memory only for their outlines.

A cell's key is its row times a stride, plus its column. The stride is more than the columns, so no run spans two rows.
"""

import numpy as np

from watershed.core.arrays import Ints


def counted_up(counts: Ints) -> Ints:
    """Count from 0 up to each count in turn.

    >>> counted_up(np.array([2, 0, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    return np.asarray(np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts))


def patches_of(starts: Ints, stops: Ints, stride: int) -> Ints:
    """Number sorted runs so that those which share a side have one number.

    >>> patches_of(np.array([0, 5, 11]), np.array([2, 6, 13]), 10).tolist()
    [0, 1, 0]
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    first_below = np.searchsorted(stops, starts + stride, "right")
    counts = np.searchsorted(starts, stops + stride) - first_below
    abutting = np.flatnonzero(stops[:-1] == starts[1:])
    ones = np.append(np.repeat(np.arange(len(starts)), counts), abutting).astype(np.int32)
    others = np.append(np.repeat(first_below, counts) + counted_up(counts), abutting + 1).astype(np.int32)
    links = coo_array((np.ones(len(ones), bool), (ones, others)), shape=(len(starts),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])
