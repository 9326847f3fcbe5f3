"""From a problem and a solver to a checked run record."""
