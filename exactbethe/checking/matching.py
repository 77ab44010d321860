"""Matchings in bipartite graphs."""

import heapq
from collections.abc import Mapping, Sequence
from typing import Any


def _augment(end: int, reached_from: Mapping[int, int], partner: dict[int, int]) -> None:
    """Flip the alternating path that ends at the free right vertex `end`."""
    right: int | None = end
    while right is not None:
        left = reached_from[right]
        previous = partner.get(left)
        partner[left] = right
        right = previous


def bottleneck_pairing(costs: Sequence[Mapping[int, Any]]) -> list[int]:
    """A right vertex for each left one, all different, such that the largest cost is least.

    `costs[left][right]` is the cost of an edge; some such pairing must exist. Each left vertex
    joins by the augmenting path whose dearest new edge is cheapest. By Berge's theorem, if the
    vertices so far can be paired within a cost, an augmenting path within that cost exists.
    """
    partner: dict[int, int] = {}
    for start in range(len(costs)):
        owner = {right: left for left, right in partner.items()}
        reached_from: dict[int, int] = {}
        frontier = [(cost, right, start) for right, cost in costs[start].items()]
        heapq.heapify(frontier)
        while True:
            _, right, left = heapq.heappop(frontier)
            if right in reached_from:
                continue
            reached_from[right] = left
            if right not in owner:
                break
            for onward, cost in costs[owner[right]].items():
                if onward not in reached_from:
                    heapq.heappush(frontier, (cost, onward, owner[right]))
        _augment(right, reached_from, partner)
    return [partner[left] for left in range(len(costs))]


def largest_matching(edges: Sequence[Sequence[int]]) -> dict[int, int]:
    """As many left vertices as possible, each with a right one of its own from `edges[left]`."""
    partner: dict[int, int] = {}
    owner: dict[int, int] = {}
    # What a failed search has reached leads nowhere, until the matching changes.
    reached_from: dict[int, int] = {}
    for start in range(len(edges)):
        queue, end = [start], None
        for left in queue:
            fresh = [right for right in edges[left] if right not in reached_from]
            reached_from.update(dict.fromkeys(fresh, left))
            if (end := next((right for right in fresh if right not in owner), None)) is not None:
                break
            queue += [owner[right] for right in fresh]
        if end is not None:
            _augment(end, reached_from, partner)
            owner.update((partner[left], left) for left in queue if left in partner)
            reached_from = {}
    return partner
