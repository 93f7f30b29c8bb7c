"""Running totals from which an amount can be taken out cheaply, for the auction's order book."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable


class PrefixSums:
    """Whole numbers, none negative, whose running totals are read and changed in O(log n).

    This is a Fenwick tree.

    >>> sums = PrefixSums([5, 0, 7])
    >>> sums.take(0, 2)
    >>> sums.through(2), sums.first_reaching(4)
    (10, 2)
    """

    def __init__(self, values: Iterable[int]) -> None:
        tree = self._tree = [0, *values]
        for node in range(1, len(tree)):
            if (parent := node + (node & -node)) < len(tree):
                tree[parent] += tree[node]

    def take(self, index: int, amount: int) -> None:
        tree, node = self._tree, index + 1
        while node < len(tree):
            tree[node] -= amount
            node += node & -node

    def through(self, index: int) -> int:
        """The total of the values up to and including `index`."""
        tree, node, total = self._tree, index + 1, 0
        while node:
            total += tree[node]
            node &= node - 1
        return total

    def first_reaching(self, target: int) -> int:
        """The first index whose running total is at least `target`, else the number of values."""
        tree, node = self._tree, 0
        step = 1 << len(tree).bit_length()
        while step := step >> 1:
            if node + step < len(tree) and tree[node + step] < target:
                node += step
                target -= tree[node]
        return node


class KeyedQueue:
    """Quantities in a fixed order, of which only those with a key up to some bound count.

    Each operation takes O(log² n), however far the bound has moved since the last. A node of the
    outer tree covers a stretch of the queue and sums it by key; it is built when first read.

    >>> queue = KeyedQueue(keys=[1, 9, 2], quantities=[10, 10, 10])
    >>> queue.total(bound=5), queue.first_beyond(room=15, bound=5)
    (20, 2)
    """

    def __init__(self, keys: list[int], quantities: list[int]) -> None:
        self._keys = keys
        self._quantities = list(quantities)
        self._root = 1 << len(keys).bit_length()
        self._nodes: dict[int, tuple[list[int], PrefixSums]] = {}

    def remove(self, index: int) -> None:
        quantity, self._quantities[index] = self._quantities[index], 0
        node = index + 1
        while node <= self._root:
            if node in self._nodes:
                keys, sums = self._nodes[node]
                sums.take(bisect_left(keys, self._keys[index]), quantity)
            node += node & -node

    def total(self, bound: int) -> int:
        return self._sum(self._root, bound)

    def first_beyond(self, room: int, bound: int) -> int:
        """The first index whose running total exceeds `room`, which must be below `total`."""
        node, step = 0, self._root
        while step := step >> 1:
            if (stretch := self._sum(node + step, bound)) <= room:
                node += step
                room -= stretch
        return node

    def _sum(self, node: int, bound: int) -> int:
        if node not in self._nodes:
            self._nodes[node] = self._build(slice(node & (node - 1), node))
        keys, sums = self._nodes[node]
        return sums.through(bisect_right(keys, bound) - 1)

    def _build(self, stretch: slice) -> tuple[list[int], PrefixSums]:
        by_key = dict.fromkeys(sorted(set(self._keys[stretch])), 0)
        for key, quantity in zip(self._keys[stretch], self._quantities[stretch], strict=True):
            by_key[key] += quantity
        return list(by_key), PrefixSums(by_key.values())
