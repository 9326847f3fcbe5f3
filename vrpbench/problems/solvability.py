"""Spots problems that plainly have no solution, so that no search is wasted on them."""

from .checker import exceeds
from .fleet import FleetProblem
from .solution import plain


def why_unsolvable(problem: FleetProblem) -> str | None:
    largest = int(problem.demands.argmax())
    if not problem.split_deliveries and exceeds(problem.demands[largest], problem.capacity):
        return (
            f"customer {largest} needs {plain(problem.demands[largest])}, but a vehicle holds "
            f"{problem.capacity}; as the problem sdvrp, deliveries may be split"
        )
    return None
