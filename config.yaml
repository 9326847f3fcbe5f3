# yaml-language-server: $schema=workflow/schemas/config.schema.json
# docs/config.md lists every key.

scale: demo # demo, quick, evidence or paper; or: snakemake --cores 16 all --config scale=quick

# The papers to regenerate, from workflow/experiments
include: [lin2022, subramanian2013, uchoa2017, pacheco2022, ren2023, ray2014, sisr-ablation,
          sisr-fleets]

variants: # every solver is also a variant under its own name
  alkaid-no-blink: {solver: alkaid, params: {blink_rate: 0}}

experiments:
  blinks:
    title: Do blinks help AlkaidSD?
    scales: [demo, quick, paper] # The scale evidence has only the papers' claims.
    instances: [sdvrp-dimacs/SD1*] # names, patterns, whole sets or your own files
    variants: [alkaid, alkaid-no-blink] # the first is the baseline
    labels: {alkaid: AlkaidSD, alkaid-no-blink: AlkaidSD without blinks} # in tables and figures
    seeds: 2
    until_decided: {margin: 0.05, max_seeds: 4} # further seeds, while there is no verdict
    budget: {seconds: 0.25} # and/or seconds_per_node, iterations
