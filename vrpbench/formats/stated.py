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
    scaled: bool = False  # A fractional cost may be stated times a power of ten.

    @classmethod
    def printed(cls, solution: Solution, line: Line, word: str) -> "Stated":
        """A printed cost is right to half a unit of its last decimal."""
        cost = line.real(word, "the cost")
        last_digit = int(Decimal(word.replace("−", "-")).as_tuple().exponent)
        return cls(solution, plain(cost), 0.5 * 10.0 ** min(last_digit, 0))

    def agrees_with(self, cost: float) -> bool:
        if self.cost is None:
            return True
        if self.scaled and float(cost).is_integer() and cost == self.cost:
            return True
        if self.scaled:
            powers = range(1 if float(cost).is_integer() else 0, 7)
            return any(abs(cost * 10**k - self.cost) <= self.tolerance for k in powers)
        return abs(cost - self.cost) <= self.tolerance + 1e-12 * abs(cost)
