"""The parameters. Temperatures are in units of a typical arc."""

from pydantic import Field

from vrpbench.solver_api.params import SolverParams, tunable


class Params(SolverParams):
    """The parameters of sisr.

    Those with `sd_` replace their namesakes where deliveries are split, those with `tour_` on a
    pickup-and-delivery tour, and those with `rich_` where there are time windows, shipments,
    backhauls or vehicle types. The two with `price_` govern the penalties (penalties.py).
    """

    mean_removed: float = tunable(8.5, low=4, high=25, ge=1, le=60, help="customers in a ruin")
    max_string: float = tunable(5.7, low=3, high=30, ge=1, le=60, help="customers in a string")
    split_rate: float = tunable(0.5, low=0, high=1, ge=0, le=1, help="strings that spare a block")
    split_depth: float = tunable(
        0.04, low=0.01, high=1, log=True, ge=1e-6, le=1, help="1 over a spared block's mean length"
    )
    blink_rate: float = tunable(0.006, low=0, high=0.1, ge=0, le=1, help="positions passed over")
    first_temperature: float = tunable(
        1.6, low=0.3, high=6, log=True, ge=1e-9, help="at 10,000 iterations per customer"
    )
    last_temperature: float = tunable(
        0.04, low=0.005, high=0.3, log=True, ge=1e-9, help="before the final quench"
    )
    haste: float = tunable(
        0.2, low=0, high=0.8, ge=0, le=2, help="power by which fewer iterations start colder"
    )
    feasible_share: float = tunable(
        0.3, low=0.05, high=1, ge=0.01, le=1, help="of the iterations; 1 overloads only if it must"
    )
    liked_routes: int = tunable(
        7,
        low=3,
        high=20,
        ge=1,
        le=256,
        help="cheapest routes that a customer tries, beside the ruined",
    )
    price_pace: float = tunable(
        0.043,
        low=0.005,
        high=0.5,
        log=True,
        ge=0,
        le=10,
        help="at which the penalty for overload adapts",
    )
    price_floor: float = tunable(
        2.0,
        low=0,
        high=8,
        ge=0,
        le=100,
        help="least penalty for overload, in longest hauls of a unit",
    )
    locality: float = tunable(
        0.87, low=0, high=1, ge=0, le=1, help="weight of the customers' spacing in the typical arc"
    )
    reluctance: float = tunable(
        1.1, low=1, high=10, log=True, ge=1, le=1000, help="factor on the cost of a new route"
    )
    route_fee: float = tunable(
        50.0, low=0, high=150, ge=0, le=1000, help="in temperatures; it gathers room in few routes"
    )
    short_route: float = tunable(
        12.0,
        low=0,
        high=30,
        ge=0,
        help="customers; shorter routes of similar demands keep their capacity",
    )
    long_route: float = tunable(
        20.0,
        low=8,
        high=60,
        log=True,
        ge=1,
        help="customers; longer routes start hotter, and are joined by 2-opt* more often",
    )
    winding_route: float = tunable(
        30.0,
        low=15,
        high=100,
        log=True,
        ge=1,
        help="customers; a longer route may lose several strings in one ruin",
    )
    population_from: float = tunable(
        1100.0,
        low=300,
        high=100_000,
        log=True,
        ge=10,
        help="iterations per customer from which a population evolves; more above 200 customers",
    )
    savings: bool = Field(True, description="start from the savings method where it applies")
    all_visits: float = tunable(
        0.4, low=0, high=1, ge=0, le=1, help="ruins in which a split customer loses every visit"
    )
    tail_rate: float = tunable(
        0.1, low=0, high=0.8, ge=0, le=1, help="ruins after which 2-opt* joins two ruined routes"
    )
    shortcuts: bool = Field(True, description="with split deliveries, pass customers on the way")
    sd_removed: float = tunable(
        5.0, low=2, high=12, ge=1, le=60, help="with split deliveries: visits in a ruin"
    )
    sd_first_temperature: float = tunable(0.8, low=0.1, high=4, log=True, ge=1e-9)
    sd_last_temperature: float = tunable(0.012, low=0.005, high=0.3, log=True, ge=1e-9)
    sd_feasible_share: float = tunable(0.8, low=0.1, high=1, ge=0.01, le=1)
    sd_route_fee: float = tunable(16.0, low=0, high=60, ge=0, le=1000)
    sd_population_from: float = tunable(3000.0, low=300, high=100_000, log=True, ge=10)
    tour_removed: float = tunable(
        16.0, low=4, high=40, ge=1, le=60, help="of a tour: mean requests in a ruin"
    )
    tour_string: float = tunable(
        12.0, low=2, high=30, ge=1, le=60, help="of a tour: visits in a string"
    )
    tour_first_temperature: float = tunable(4.0, low=0.5, high=20, log=True, ge=1e-9)
    tour_last_temperature: float = tunable(0.1, low=0.02, high=2, log=True, ge=1e-9)
    tour_neighbours: int = tunable(
        12, low=4, high=24, ge=1, le=100, help="of a tour: nodes beside which a visit is tried"
    )
    tour_reconnection_rate: float = tunable(
        0.5,
        low=0,
        high=1,
        ge=0,
        le=1,
        help="of a tour: ruins that try a 2-opt, 3-opt or 4-opt move",
    )
    tour_population_from: float = tunable(60.0, low=20, high=10_000, log=True, ge=10)
    rich_removed: float = tunable(
        11.0, low=4, high=25, ge=1, le=60, help="of a rich problem: customers in a ruin"
    )
    rich_string: float = tunable(
        8.0, low=3, high=30, ge=1, le=60, help="of a rich problem: customers in a string"
    )
    rich_first_temperature: float = tunable(8.0, low=0.3, high=20, log=True, ge=1e-9)
    rich_last_temperature: float = tunable(0.12, low=0.005, high=0.5, log=True, ge=1e-9)
    rich_feasible_share: float = tunable(0.3, low=0.05, high=1, ge=0.01, le=1)
    rich_liked_routes: int = tunable(5, low=3, high=30, ge=1, le=256)
    rich_opening_rate: float = tunable(
        0.05, low=0, high=0.2, ge=0, le=1, help="ruins after which a route opens at any cost"
    )
    rich_cut_rate: float = tunable(
        0.06, low=0, high=0.2, ge=0, le=1, help="ruins after which a route is cut in two"
    )
    rich_population_from: float = tunable(
        8000.0,
        low=1000,
        high=100_000,
        log=True,
        ge=100,
        help="of a rich problem: iterations per customer from which a population evolves",
    )
    rich_retype_rate: float = tunable(
        0.25, low=0, high=0.5, ge=0, le=1, help="ruins that change the type of a vehicle"
    )
    rich_elimination_share: float = tunable(
        0.6, low=0.1, high=0.9, ge=0, le=0.95, help="of the budget, at most, to eliminate routes"
    )
    rich_elimination_temperature: float = tunable(
        1.0, low=0.1, high=30, log=True, ge=0, help="while requests are unserved"
    )
    rich_priority: float = tunable(
        0.5, low=0, high=1, ge=0, le=1, help="recreations that insert the unserved requests first"
    )
    rich_focus: float = tunable(
        0.5, low=0, high=1, ge=0, le=1, help="ruins near an unserved request, while there is one"
    )

    def for_rich_problems(self) -> "Params":
        """Return the parameters for time windows, shipments, backhauls and vehicle types."""
        own = {
            "mean_removed": self.rich_removed,
            "max_string": self.rich_string,
            "first_temperature": self.rich_first_temperature,
            "last_temperature": self.rich_last_temperature,
            "feasible_share": self.rich_feasible_share,
            "liked_routes": self.rich_liked_routes,
            "population_from": self.rich_population_from,
        }
        return self.model_copy(update=own)

    def for_split_deliveries(self) -> "Params":
        """Return the parameters for split deliveries, whose routes are short and arcs long."""
        own = {
            "mean_removed": self.sd_removed,
            "first_temperature": self.sd_first_temperature,
            "last_temperature": self.sd_last_temperature,
            "feasible_share": self.sd_feasible_share,
            "route_fee": self.sd_route_fee,
            "population_from": self.sd_population_from,
        }
        return self.model_copy(update=own)
