"""The search on a pickup-and-delivery tour. Start reading at `search.anneal`.

    Simulated annealing                 search.anneal
    Ruin: strings, with their mates     ruin.choose_strings
      or a 2-opt, 3-opt or 4-opt move   reconnection.reconnect
    Recreate: greedy insertion          search.recreate
      the best two arcs                 insertion.best_insertion
    A population, for longer runs       ../evolution.py
      its crossover                     crossover.transplant

`run.TourRun` drives a run. The current tour is an array, which tells what lies between two visits.
An iteration edits a linked copy of it, so an insertion costs no more on a long tour
(linked_tour.py). Only a long move, and the committing of an accepted iteration, grow with it.
"""
