"""Finds a solver by its name or path."""

import importlib
import os
import sys
import traceback
from functools import cache
from importlib import metadata
from pathlib import Path
from types import ModuleType

from vrpbench.errors import InputError, suggestion
from vrpbench.formats.document import read_model
from vrpbench.problems import Attribute
from vrpbench.solver_api.params import SolverParams
from vrpbench.storage import digest

from .code import content_hashes
from .neighbours import Neighbours
from .program import Program
from .solver import COPY_OF_OURS, Solver, library_of
from .sources import files_hash, source_files, source_hash

# Nodes. alkaid leads sisr on the DIMACS set, which ends here. Its start takes cubic time.
_ALKAID_LEADS_UP_TO = 300
BUILT_IN = {
    "alkaid": "alkaid",
    "ils-sp": "ils_sp",
    "pdp-hgs": "pdp_hgs",
    "pdp-rr": "pdp_rr",
    "hvns": "hvns",
    "vrpd-milp": "vrpd_milp",
    "fragment-search": "fragment_search",
    "mdsd-ilp": "mdsd_ilp",
    "sisr": "sisr",
    "peer-alkaid": "peers.alkaid",
    "peer-hgs": "peers.hgs",
    "peer-pyvrp": "peers.pyvrp",
    "peer-ails": "peers.ails",
    "peer-pdp-hgs": "peers.pdp_hgs",
    "peer-pdp-rr": "peers.pdp_rr",
    "peer-vroom": "peers.vroom",
    "peer-ortools": "peers.ortools",
}


_PROGRAMS = (".yaml", ".yml")
_files_at_loading: dict[str, str] = {}  # the hash of each loaded module's `FILES`


@cache
def _registered() -> dict[str, metadata.EntryPoint]:
    """Return the solvers that installed packages register, by name."""
    points = metadata.entry_points(group="vrpbench.solvers")
    return {point.name: point for point in points if point.name not in BUILT_IN}


def solver_names() -> list[str]:
    """List our solvers, and those that installed packages register."""
    return [*BUILT_IN, *_registered()]


def is_solver(name: str) -> bool:
    """Tell whether a name is that of a solver, or of a file that may be one."""
    return name in solver_names() or name.endswith((".py", *_PROGRAMS))


def find_solver(name: str) -> Solver:
    """Load a solver. One in a file is loaded anew when any of its files has changed."""
    if name in BUILT_IN:
        return _built_in(name)
    if name in _registered():
        return _from_package(name)
    if not is_solver(name):
        raise InputError(f"no solver is named {name!r}{suggestion(name, solver_names())}")
    path = Path(name)
    if not path.is_file():
        raise InputError(f"{name}: no such file")
    if name.endswith(".py") and library_of(path.resolve()):
        return _from_library(path.as_posix(), path.resolve(), source_hash(path))
    if name.endswith(".py"):
        return _as_it_is_now(path.as_posix(), path.resolve())
    program = _read_program(path, files_hash([path]))
    files = (path, program.executable(path.parent), *program.own_files(path.parent).values())
    sources = tuple(dict.fromkeys(file.absolute() for file in files if file))
    return _from_program(path.as_posix(), sources, files_hash(sources))


@cache
def _read_program(path: Path, version: str) -> Program:
    """Read a program's YAML file, once for each version of it."""
    return read_model(path, Program)


@cache
def _from_program(name: str, sources: tuple[Path, ...], version: str) -> Solver:
    """Make a solver of a program, with a module that declares what its YAML file does."""
    program = _read_program(Path(name), files_hash([Path(name)])).with_template_read(Path(name))
    module = ModuleType(name, program.description)
    vars(module).update(
        __file__=str(sources[0]),
        Params=program.parameters(),
        HANDLES=[Attribute[each] for each in (*program.handles, *program.needs)],
        NEEDS=[Attribute[each] for each in program.needs],
        SELF_TIMED=True,
    )
    return Solver(name, module, sources, program)


@cache
def _from_package(name: str) -> Solver:
    """Import a registered solver. All the code of its package counts as its own."""
    point = _registered()[name]
    try:
        module = importlib.import_module(point.module)
    except Exception as error:
        raise InputError(f"{name}: {point.module}: {type(error).__name__}: {error}") from None
    roots = getattr(sys.modules[point.module.partition(".")[0]], "__path__", ())
    files = [f for root in roots for kind in ("*.py", "*.so") for f in Path(root).rglob(kind)]
    return _vetted(Solver(name, module, tuple(sorted(files or [Path(str(module.__file__))]))))


@cache
def _built_in(name: str) -> Solver:
    """Import one of our solvers."""
    return Solver(name, importlib.import_module(f"vrpbench.solvers.{BUILT_IN[name]}"))


@cache
def _from_library(name: str, path: Path, version: str) -> Solver:
    """Import a pinned copy of one of our solvers, with the copy of the kernels beside it."""
    library = path.parent.parent
    package = ModuleType(f"{COPY_OF_OURS}_{digest([str(library), version], 12)}")
    package.__path__ = [str(library)]
    sys.modules.setdefault(package.__name__, package)
    member = ".".join(path.relative_to(library).with_suffix("").parts).removesuffix(".__init__")
    try:
        module = importlib.import_module(f"{package.__name__}.{member}")
    except Exception as error:
        raise InputError(f"{name}: {type(error).__name__}: {error}") from None
    return _vetted(Solver(name, module))


def _as_it_is_now(name: str, path: Path) -> Solver:
    """Load a user's file, and again when its `FILES` change, as it may read them as it loads."""
    version = source_hash(path)
    solver = _from_file(name, path, version)
    state = digest([content_hashes(each) for each in solver.named_paths])
    if _files_at_loading.setdefault(solver.module.__name__, state) == state:
        return solver
    return _from_file(name, path, version + state)


@cache
def _from_file(name: str, path: Path, version: str) -> Solver:
    """Run a user's file as a module, and name the line of any fault in it."""
    module = ModuleType(f"vrpbench_solver_{digest([str(path), version], 12)}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    neighbours = Neighbours(path.parent, [file for file in source_files(path) if file != path])
    neighbours.take_charge()
    try:
        # Not through the import system, whose bytecode misses an edit within the same second.
        exec(compile(path.read_bytes(), path, "exec"), module.__dict__)
        solver = Solver(name, module, neighbours=neighbours)
        _ = solver.handles
    except SyntaxError as error:
        raise InputError(f"{error.filename}, line {error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(path)]
        place = f"{name}, line {frames[-1].lineno}" if frames else name
        raise InputError(f"{place}: {type(error).__name__}: {error}") from None
    return _vetted(solver)


def _vetted(solver: Solver) -> Solver:
    """Return a solver, unless it lacks `solve` or has wrong `Params` or `FILES`."""
    name = solver.name
    if not callable(getattr(solver.module, "solve", None)):
        raise InputError(f"{name}: a solver defines solve(problem, params, seed, budget)")
    if not (isinstance(solver.params, type) and issubclass(solver.params, SolverParams)):
        raise InputError(f"{name}: Params must derive from vrpbench.SolverParams")
    files = getattr(solver.module, "FILES", ())
    is_list = isinstance(files, list | tuple)
    if not (is_list and all(isinstance(each, str | os.PathLike) for each in files)):
        raise InputError(f'{name}: FILES must be a list of paths, such as ["weights.json"]')
    if around := [path for path in solver.named_paths if Path.cwd().is_relative_to(path)]:
        # The results would be among its files, and each run would outdate all the others.
        raise InputError(f"{name}: FILES names {around[0]}, which holds this whole folder")
    return solver


def default_solver(attributes: frozenset[Attribute], nodes: int, has_settings: bool) -> str:
    """Name the solver for an instance, where the user names none.

    `has_settings` tells whether parameters or iterations are given. With split deliveries, those
    are sisr's, and would mean something else to alkaid.
    """
    is_small_sdvrp = attributes == {Attribute.SPLIT_DELIVERIES} and nodes <= _ALKAID_LEADS_UP_TO
    if is_small_sdvrp and not has_settings:
        return "alkaid"
    name = "fragment-search" if Attribute.DEPOT_CHOICE in attributes else "sisr"
    name = "hvns" if Attribute.DRONES in attributes else name
    try:
        find_solver(name).require_fit("this instance", 0, attributes)
    except InputError as error:
        raise InputError(
            f"the default solver {error}; name another with --solver. `vrpbench list solvers` "
            "shows what each handles"
        ) from None
    return name
