"""A set of pairs from which a random member can be drawn in constant time."""

Pair = tuple[int, int]


class PairSet:
    def __init__(self) -> None:
        self.pairs: list[Pair] = []
        self._position: dict[Pair, int] = {}

    def __len__(self) -> int:
        return len(self.pairs)

    def add(self, pair: Pair) -> None:
        self._position[pair] = len(self.pairs)
        self.pairs.append(pair)

    def remove(self, pair: Pair) -> None:
        position, last = self._position.pop(pair), self.pairs.pop()
        if last != pair:
            self.pairs[position], self._position[last] = last, position
