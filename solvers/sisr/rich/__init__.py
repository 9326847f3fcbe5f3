"""SISR for rich problems: those with time windows, shipments, backhauls or vehicle types.

It is a search of its own, so that plain problems pay nothing for its longer rows. One compiled
version serves every combination of attributes. Start reading at `search.anneal`.

    Simulated annealing                 search.anneal
    Ruin: adjacent string removal       ruin.remove_strings
    Recreate: greedy insertion          recreate.recreate
      the orders of the absent          requests.new_requests
      the best position                 insertion.find_insertion, scan.best_position
      the same for a shipment           shipments.best_positions
    Fleet minimisation                  run.RichRun._settle_fleet
      the absence counters              requests.retry_unserved, recreate.recreate

Where we depart from the paper:

    Limits may be broken at a penalty   constraints.py, penalties.py
    Only some routes are tried          favourites.py
    2-opt* follows some ruins           two_opt_star.py
    Vehicles have types                 vehicles.py, retyping.py
    Ample budgets evolve a population   breeder.py, crossover.py, members.py

`run.RichRun` drives a run, and calls the kernels through `annealer.Annealer`. `ProblemData` is the
problem in whole numbers, and `state.Search` all that changes. An iteration edits the routes in
place, and then commits or undoes that (edits.py).
"""
