"""Finds a solver by its name or path, and says what it needs and handles."""

import importlib
import sys
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import metadata
from pathlib import Path
from types import ModuleType
from typing import Any

from pydantic import ValidationError

from vrpbench.errors import InputError, suggestion
from vrpbench.problems import Attribute
from vrpbench.storage import digest
from vrpbench.validation import first_fault

from .budget import Limits
from .params import SolverParams
from .sources import source_files, source_hash

BUILT_IN = {
    "alkaid": "alkaid",
    "ils-sp": "ils_sp",
    "pdp-hgs": "pdp_hgs",
    "pdp-rr": "pdp_rr",
    "hvns": "hvns",
    "vrpd-milp": "vrpd_milp",
    "fragment-search": "fragment_search",
    "mdsd-ilp": "mdsd_ilp",
    "peer-alkaid": "peers.alkaid",
    "peer-hgs": "peers.hgs",
    "peer-pyvrp": "peers.pyvrp",
    "peer-ails": "peers.ails",
    "peer-pdp-hgs": "peers.pdp_hgs",
    "peer-pdp-rr": "peers.pdp_rr",
}


@dataclass(frozen=True)
class Solver:
    """A module with `solve`, and optionally the names that the properties below read."""

    name: str
    module: ModuleType

    @property
    def summary(self) -> str:
        return (self.module.__doc__ or "").strip().partition("\n")[0]

    @property
    def params(self) -> type[SolverParams]:
        return getattr(self.module, "Params", SolverParams)

    @property
    def handles(self) -> frozenset[Attribute]:
        return frozenset(map(Attribute, getattr(self.module, "HANDLES", ())))

    @property
    def self_timed(self) -> bool:
        return bool(getattr(self.module, "SELF_TIMED", False))

    def ends_by_itself(self, params: Mapping[str, Any]) -> bool:
        ends: Any = getattr(self.module, "ENDS_BY_ITSELF", False)
        return bool(ends(self.params.model_validate(params)) if callable(ends) else ends)

    @cached_property
    def packages(self) -> dict[str, str | None]:
        """The versions of the packages that decide its results; None if one is missing."""
        return {name: installed_version(name) for name in getattr(self.module, "REQUIRES", ())}

    @property
    def installed(self) -> bool:
        return all(self.packages.values())

    @property
    def files(self) -> list[Path]:
        return source_files(Path(str(self.module.__file__)))

    @cached_property
    def code(self) -> str:
        return digest([source_hash(Path(str(self.module.__file__))), self.packages], 12)

    def resolve(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """Every parameter's value, defaults included."""
        try:
            return self.params.model_validate(dict(settings)).model_dump(mode="json")
        except ValidationError as error:
            place, cause = first_fault(error, self.params)
            which = f"parameter {place[0]}" if place else "parameters"
            raise InputError(f"{which} of {self.name}: {cause}") from None

    def require_installed(self) -> None:
        if missing := [name for name, version in self.packages.items() if not version]:
            raise InputError(f"{self.name} is not installed: pip install {' '.join(missing)}")

    def require_fit(self, instance: str, nodes: int, attributes: frozenset[Attribute]) -> None:
        if unhandled := sorted(attributes - self.handles):
            raise InputError(
                f"{self.name} does not handle {' or '.join(unhandled)}, as in {instance}"
            )
        if lacking := sorted(set(getattr(self.module, "NEEDS", ())) - attributes):
            raise InputError(f"{self.name} needs {' and '.join(lacking)}, which {instance} lacks")
        if nodes > (most := getattr(self.module, "MAX_NODES", nodes)):
            raise InputError(f"{self.name} takes up to {most} nodes, and {instance} has {nodes}")

    def require_limits(self, limits: Limits, params: Mapping[str, Any]) -> None:
        if self.self_timed and (limits.seconds is None or limits.iterations):
            raise InputError(f"{self.name} times itself: give it a time limit, and no iterations")
        if limits == Limits() and not self.ends_by_itself(params):
            raise InputError(f"{self.name} never stops by itself: limit its seconds or iterations")


@cache
def installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


def find_solver(name: str) -> Solver:
    if name in BUILT_IN:
        return _built_in(name)
    if not name.endswith(".py"):
        raise InputError(f"no solver is named {name!r}{suggestion(name, BUILT_IN)}")
    path = Path(name)
    if not path.is_file():
        raise InputError(f"{name}: no such file")
    return _from_file(path.as_posix(), path.resolve(), source_hash(path))


@cache
def _built_in(name: str) -> Solver:
    return Solver(name, importlib.import_module(f"vrpbench.solvers.{BUILT_IN[name]}"))


@cache
def _from_file(name: str, path: Path, version: str) -> Solver:
    module = ModuleType(f"vrpbench_solver_{digest([str(path), version], 12)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))
    try:
        # Not through the import system, whose bytecode misses an edit within the same second.
        exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
        solver = Solver(name, module)
        _ = solver.handles
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{name}, line {frames[-1].lineno}" if frames else name
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
    if not callable(getattr(module, "solve", None)):
        raise InputError(f"{name}: a solver defines solve(problem, params, seed, budget)")
    if not (isinstance(solver.params, type) and issubclass(solver.params, SolverParams)):
        raise InputError(f"{name}: Params must derive from vrpbench.SolverParams")
    return solver
