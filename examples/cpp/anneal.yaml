description: Simulated annealing on one long tour
command: [./build/anneal, "{instance}", "{seed}", "{time_limit}", "{params}"]
format: dimacs
handles: [split_deliveries] # It may split, though it never does.
memory_mb: 200
params:
  temperature: {default: 0.1, low: 0.001, high: 1, log: true, help: over the cost per customer}
  reversals: {default: 0.5, low: 0, high: 1, help: share of the moves}
