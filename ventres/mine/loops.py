"""A full set of independent loops, each as short as those before it allow."""

from collections import deque
from typing import TypeAlias

from ventres.mine.graph import Graph

Step: TypeAlias = tuple[int, int]  # An edge, and +1 along it or -1 against it.
Links: TypeAlias = list[list[tuple[int, int, int]]]  # By junction: neighbour, edge, direction.


def link(links: Links, edge: int, start: int, end: int) -> None:
    links[start].append((end, edge, 1))
    links[end].append((start, edge, -1))


def shortest(links: Links, source: int, target: int) -> list[Step]:
    """A path of fewest edges, searched from both ends. There must be one."""
    trails: tuple[dict[int, tuple[int, int, int]], ...] = (
        {source: (-1, 0, 0)},
        {target: (-1, 0, 0)},
    )
    fronts = [[source], [target]]
    meeting = source if source == target else None
    while meeting is None:
        side = int(sum(len(links[j]) for j in fronts[1]) < sum(len(links[j]) for j in fronts[0]))
        mine, theirs, reached = trails[side], trails[1 - side], []
        for junction in fronts[side]:
            for neighbour, edge, direction in links[junction]:
                if neighbour not in mine:
                    mine[neighbour] = (junction, edge, direction)
                    reached.append(neighbour)
        fronts[side] = reached
        meeting = next((junction for junction in reached if junction in theirs), None)
    halves: tuple[list[Step], list[Step]] = ([], [])
    for trail, half, sign in zip(trails, halves, (1, -1), strict=True):
        previous, edge, direction = trail[meeting]
        while previous >= 0:
            half.append((edge, sign * direction))
            previous, edge, direction = trail[previous]
    return halves[0][::-1] + halves[1]


def independent_loops(graph: Graph) -> list[list[Step]]:
    """One loop for each edge that a spanning forest leaves out.

    Edges are laid down breadth first. One that joins two junctions already reached closes a loop
    with the shortest path laid so far, and no earlier loop holds that edge.
    """
    starts, ends = graph.start.tolist(), graph.end.tolist()
    every: Links = [[] for _ in range(graph.size)]
    laid: Links = [[] for _ in range(graph.size)]
    for edge, pair in enumerate(zip(starts, ends, strict=True)):
        link(every, edge, *pair)
    reached, done, loops = [False] * graph.size, [False] * len(starts), []
    for root in range(graph.size):
        queue = deque([] if reached[root] else [root])
        reached[root] = True
        while queue:
            for neighbour, edge, _ in every[queue.popleft()]:
                if done[edge]:
                    continue
                if reached[neighbour]:
                    loops.append([(edge, 1), *shortest(laid, ends[edge], starts[edge])])
                else:
                    reached[neighbour] = True
                    queue.append(neighbour)
                done[edge] = True
                link(laid, edge, starts[edge], ends[edge])
    return loops
