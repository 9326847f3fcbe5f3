"""The main loop for a fleet."""

from ..kernels.blocks import get
from ..kernels.compiled import entry, inline
from ..kernels.exponential import exponential
from ..kernels.random import below, uniform
from .best import keep_if_best, note_unsaved
from .candidates import refresh_favourites, shortlist_routes
from .constraints import breaks_a_limit
from .edits import commit, undo
from .penalties import adapt_penalties, is_stuck, penalised_cost
from .problem_data import ProblemData
from .recreate import recreate
from .routes import head_of
from .ruin import remove_strings
from .scan import draw_blinks
from .state import Search
from .two_opt_star import two_opt_star

_DRAWS_WHEN_STUCK = 4
_TAIL_SHARE = 0.7  # of what a ruin has saved, which 2-opt* may spend; the insertions need the rest


@entry
def anneal(
    search: Search, data: ProblemData, iterations: int, temperature: float, cooling: float
) -> None:
    """Ruin and recreate under simulated annealing (Christiaens and Vanden Berghe 2020).

    The temperature is multiplied by `cooling` after each iteration.
    """
    penalties = search.scan.penalties
    for _ in range(iterations):
        penalties.route_fee = penalties.fee_per_degree * temperature
        # The paper accepts a cost below that of the current solution minus T ln U(0, 1).
        threshold = penalised_cost(search.routes, penalties) + temperature * exponential(search.rng)
        seed = draw_seed(search)
        choose_candidates(search, data, seed)
        ruin(search, data, seed, threshold)
        if recreate(search, data, give_up_above=threshold):
            accept(search, data)
        else:
            undo(search.routes, data)
        temperature *= cooling
        search.state.iterations += 1
        adapt_penalties(penalties, search.routes, search.state.iterations)


@inline
def draw_seed(search: Search) -> int:
    """Draw the customer around which to ruin. A stuck search prefers routes that break a limit."""
    draws = _DRAWS_WHEN_STUCK if is_stuck(search.scan.penalties) else 1
    seed = 0
    for _ in range(draws):
        seed = get(search.seeds, below(search.rng, search.state.seeds))
        if breaks_a_limit(head_of(search.routes, get(search.routes.owners, seed))):
            break
    return seed


@inline
def choose_candidates(search: Search, data: ProblemData, seed: int) -> None:
    """Decide which routes this iteration tries, and at which of their positions it blinks."""
    candidates = search.candidates
    shortlist_routes(candidates, search.routes, data, seed, search.rng)
    candidates.state.try_all = is_stuck(search.scan.penalties)
    refresh_favourites(candidates, search.scan, search.routes, data, search.state.iterations)
    draw_blinks(search.scan, search.rng)


@inline
def ruin(search: Search, data: ProblemData, seed: int, threshold: float) -> None:
    """Remove strings near the seed, and sometimes exchange the tails of two ruined routes."""
    remove_strings(search.ruin, search.routes, data, seed, search.rng)
    if search.ruin.state.strings > 1 and uniform(search.rng) < search.ruin.state.tail_rate:
        saved = threshold - penalised_cost(search.routes, search.scan.penalties)
        two_opt_star(search.ruin, search.routes, data, _TAIL_SHARE * saved, search.rng)


@inline
def accept(search: Search, data: ProblemData) -> None:
    """Count the iteration as accepted, and make its routes the current solution."""
    search.state.accepted += 1
    make_current(search, data)


@inline
def make_current(search: Search, data: ProblemData) -> None:
    """Commit the changed routes, and store them if they are the best that serve everyone."""
    note_unsaved(search.best, search.routes)
    commit(search.routes, data)
    if not search.state.waiting:
        keep_if_best(search.best, search.routes, data)
