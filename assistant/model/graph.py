"""Walks over a graph of gates. None recurses, so a deep tree is as safe as a wide one."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def walk(inputs: Mapping[Node, Sequence[Node]], roots: Iterable[Node]) -> Iterator[Node]:
    """Everything under the roots, once each, depth first, inputs before their gate."""
    seen: set[Node] = set()
    for root in roots:
        if root in seen:
            continue
        seen.add(root)
        path = [(root, iter(inputs.get(root, ())))]
        while path:
            for child in path[-1][1]:
                if child in seen:
                    continue
                seen.add(child)
                if child in inputs:
                    path.append((child, iter(inputs[child])))
                    break
                yield child
            else:
                yield path.pop()[0]


def cycles(inputs: Mapping[Node, Sequence[Node]]) -> Iterator[list[Node]]:
    """One whole cycle, first node repeated at the end, for each input that closes one."""
    finished: set[Node] = set()
    for root in inputs:
        path = {} if root in finished else {root: iter(inputs[root])}
        while path:
            gate = next(reversed(path))
            for child in path[gate]:
                if child in path:
                    names = list(path)
                    yield [*names[names.index(child) :], child]
                elif child in inputs and child not in finished:
                    path[child] = iter(inputs[child])
                    break
            else:
                finished.add(path.popitem()[0])


def heights(inputs: Mapping[Node, Sequence[Node]], roots: Iterable[Node]) -> dict[Node, int]:
    """For each node, the number of gates on the longest way down from it."""
    height: dict[Node, int] = {}
    for node in walk(inputs, roots):
        height[node] = max((height.get(child, 0) + 1 for child in inputs.get(node, ())), default=0)
    return height
