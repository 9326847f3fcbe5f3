# `vrpbench plan` says what this costs, and `vrpbench list` what there is.

scale: demo # demo, quick or paper; or: snakemake --cores 16 all --config scale=quick

include: [] # papers to regenerate as well, such as lin2022

variants:
  savings: {solver: savings.py}
  savings-noisy: {solver: savings.py, params: {noise: 0.5}}

experiments:
  first:
    title: Does more noise help the savings method?
    instances: # names, patterns, whole sets or your own files
      demo: [generated/cvrp-*]
      quick: ["cvrp-x/X-n1??-*"]
      paper: [cvrp-x]
    variants: [savings, savings-noisy] # the first is the baseline; add sisr for a strong one
    seeds: {demo: 2, quick: 3, paper: 10}
    budget:
      seconds: {demo: 0.5, quick: 5, paper: 60}
