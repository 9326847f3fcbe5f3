"""Chooses a file's format by its content, since extensions are not used consistently."""

from pathlib import Path

from vrpbench.problems import FleetProblem, Solution

from . import cordeau, cvrplib, dimacs, lkh_tour, tsplib
from .stated import Stated
from .text import is_number, read_lines


def read_instance(path: Path) -> FleetProblem:
    lines = read_lines(path)
    head = lines[0].text.split()
    if not is_number(head[0]):
        return tsplib.read_instance(lines)
    numbers = sum(len(line.text.split()) for line in lines)
    if len(head) == 4 and numbers != 3 * float(head[0]) + 4 and 0 <= float(head[0]) <= 7:
        return cordeau.read_instance(lines)
    return dimacs.read_instance(lines)


def read_solution(path: Path, problem: FleetProblem) -> Stated:
    lines = read_lines(path)
    if any(line.text.upper().startswith("TOUR_SECTION") for line in lines):
        return lkh_tour.read_solution(lines, problem)
    routes = [line.text for line in lines if line.text.lower().startswith("route")]
    if not routes and is_number(lines[0].text):
        return cordeau.read_solution(lines, problem)
    if not routes:
        raise lines[0].error(
            "no solution: expected lines such as 'Route #1: 5 2 7', a tour or a .res file"
        )
    if any("(" in text for text in routes):
        return dimacs.read_solution(lines)
    return cvrplib.read_solution(lines, problem)


def write_solution(
    problem: FleetProblem, solution: Solution, cost: float, processor: str, seconds: float
) -> str:
    if problem.split_deliveries:
        return dimacs.write_solution(problem, solution, cost, processor, seconds)
    return cvrplib.write_solution(problem, solution, cost)
