"""Other people's solvers, run through their Python interfaces."""
