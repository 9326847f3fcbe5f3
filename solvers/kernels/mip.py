"""Mixed-integer models, and HiGHS's search as a stream of incumbents."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from queue import Queue
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from vrpbench.running.budget import Budget

Terms = Iterable[tuple[int, float]]  # a variable and its coefficient
Values = NDArray[np.float64]


def times(coefficient: float, variables: Iterable[int]) -> list[tuple[int, float]]:
    return [(variable, coefficient) for variable in variables]


class Model:
    """To be minimised. Its objective's value is `unit` times that of its costs."""

    def __init__(self, unit: float) -> None:
        self.unit = unit
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)

    def variable(self, upper: float = 1, cost: float = 0, binary: bool = False) -> int:
        index: int = self.highs.getNumCol()
        self.highs.addCol(cost, 0, upper, 0, np.zeros(0, np.int32), np.zeros(0))
        if binary:
            self.highs.changeColIntegrality(index, highspy.HighsVarType.kInteger)
        return index

    def require(self, *sums: Terms, least: float = -math.inf, most: float = math.inf) -> None:
        row: dict[int, float] = defaultdict(float)
        for variable, coefficient in (term for terms in sums for term in terms):
            row[variable] += coefficient
        indices, values = np.fromiter(row, np.int32), np.fromiter(row.values(), float)
        self.highs.addRow(least, most, len(row), indices, values)


def incumbents(model: Model, seed: int, budget: Budget) -> Iterator[Values]:
    """Counts the `bound`, whether it is `optimal`, and the nodes as iterations.

    HiGHS runs in a thread that waits while an incumbent is out, so the two never run at once.
    """
    highs, found, stopped = model.highs, Queue[Values | None](), False
    options: dict[str, Any] = {"threads": 1, "random_seed": seed, "mip_rel_gap": 0.0}
    options |= {"mip_abs_gap": 1e-7, "mip_feasibility_tolerance": 1e-9}
    options["mip_max_nodes"] = min(budget.limits.iterations or 2**31 - 1, 2**31 - 1)
    for option, value in options.items():
        highs.setOptionValue(option, value)

    def hand_over(event: Any) -> None:
        if not stopped:
            found.put(np.array(event.data_out.mip_solution))
            found.join()

    highs.cbMipImprovingSolution.subscribe(hand_over)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopped or budget.exhausted()))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(highs.run)
        running.add_done_callback(lambda _: found.put(None))
        try:
            while (values := found.get()) is not None:
                try:
                    yield values
                except GeneratorExit:
                    stopped = True
                    raise
                finally:
                    found.task_done()
            running.result()
            if highs.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
                yield np.array(highs.getSolution().col_value)  # Presolve alone may have found it.
        finally:
            running.exception()
            _report(model, budget, stopped)


def _report(model: Model, budget: Budget, cut_short: bool) -> None:
    """A proof counts only if the solution that it is about came in time."""
    info, status = model.highs.getInfo(), model.highs.getModelStatus()
    budget.iterations = max(0, info.mip_node_count)
    budget.count("optimal", status == highspy.HighsModelStatus.kOptimal and not cut_short)
    if status == highspy.HighsModelStatus.kInfeasible:
        budget.count("infeasible")
    elif math.isfinite(info.mip_dual_bound):
        budget.count("bound", info.mip_dual_bound * model.unit)
