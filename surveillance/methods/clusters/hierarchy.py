"""Groups of cases that are alike in their factors, by Ward's hierarchical clustering."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.cluster.vq import vq

from surveillance.methods.arrays import Floats, Ints

MOST_IN_THE_TREE = 4000
"""The tree needs every distance between two cases, so its memory grows with their square."""


def category_axes(category: Ints) -> Floats:
    """Coordinates that put cases of different categories 1 apart."""
    return np.asarray(np.eye(category.max() + 1)[category] / np.sqrt(2))


def number_axes(number: Floats) -> Floats:
    """Coordinates with the spread of an even yes and no. A blank lies 1 away from the mean."""
    blank = np.isnan(number)
    spread = np.nanstd(number) or 1.0
    scaled = (number - np.nanmean(number)) / (2 * spread)
    # Rounded, so that the order in which the mean was added up cannot break a tie.
    return np.column_stack([np.where(blank, 0, scaled.round(9)), blank])


def ward_groups(coordinates: Floats, groups: int) -> Ints:
    """Each row's group, from 0 for the largest. There are fewer groups if there are fewer different rows.

    Above MOST_IN_THE_TREE rows, an even sample forms the groups, and the rest join the nearest.
    """
    # Sorted, so that the order of the rows breaks no tie.
    profiles, profile_of_row = np.unique(coordinates, axis=0, return_inverse=True)
    in_tree = np.sort(profile_of_row)
    if in_tree.size > MOST_IN_THE_TREE:
        in_tree = in_tree[np.arange(MOST_IN_THE_TREE) * in_tree.size // MOST_IN_THE_TREE]
    groups = min(groups, np.unique(in_tree).size)
    if groups == 1:
        return np.zeros(len(coordinates), np.int64)

    tree = linkage(profiles[in_tree], "ward")
    # Cut by the order of the merges: a cut by height gives too few groups where heights tie.
    tree[:, 2] = np.arange(len(tree))
    branch = fcluster(tree, groups, "maxclust") - 1
    centres = np.stack([profiles[in_tree[branch == each]].mean(axis=0) for each in range(groups)])
    group_of_profile = vq(profiles, centres)[0]
    group_of_profile[in_tree] = branch

    group = group_of_profile[profile_of_row]
    largest_first = np.argsort(-np.bincount(group), kind="stable")
    return np.asarray(np.argsort(largest_first)[group])
