"""A solution from a file, with the cost that the file claims for it."""

from dataclasses import dataclass
from decimal import Decimal

from vrpbench.problems import Solution
from vrpbench.problems.solution import plain

from .text import Line


@dataclass(frozen=True)
class Stated:
    solution: Solution
    cost: float | None = None
    tolerance: float = 0.0

    @classmethod
    def printed(cls, solution: Solution, line: Line, word: str) -> "Stated":
        """A printed cost is right to half a unit of its last decimal."""
        cost = line.real(word, "the cost")
        last_digit = int(Decimal(word.replace("−", "-")).as_tuple().exponent)
        return cls(solution, plain(cost), 0.5 * 10.0 ** min(last_digit, 0))

    def agrees_with(self, cost: float) -> bool:
        return self.cost is None or abs(cost - self.cost) <= self.tolerance + 1e-12 * abs(cost)
