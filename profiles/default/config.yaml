# The default scheduler solves an integer program for each decision.
scheduler: greedy
quiet: [reason]
