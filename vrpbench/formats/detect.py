"""Chooses a file's format by its content, since extensions are not used consistently."""

from pathlib import Path

from vrpbench.problems import FleetProblem, Solution

from . import dimacs
from .stated import Stated
from .text import is_number, read_lines


def read_instance(path: Path) -> FleetProblem:
    lines = read_lines(path)
    if not is_number(lines[0].text.split()[0]):
        raise lines[0].error("expected the number of customers and the capacity (DIMACS format)")
    return dimacs.read_instance(lines)


def read_solution(path: Path, problem: FleetProblem) -> Stated:
    return dimacs.read_solution(read_lines(path))


def write_solution(
    problem: FleetProblem, solution: Solution, cost: float, processor: str, seconds: float
) -> str:
    return dimacs.write_solution(problem, solution, cost, processor, seconds)
