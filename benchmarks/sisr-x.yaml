# snakemake --cores 16 all --configfile benchmarks/sisr-x.yaml
# A tenth of the standard budget for this set. It takes 2.8 CPU hours.
scale: quick
experiments:
  sisr-x:
    title: sisr on the whole X set
    instances: [cvrp-x]
    variants: [sisr]
    published: [AILS-II, HGS-CVRP, SISR]
    budget: {seconds_per_node: 0.2376} # at most 0.24 s per customer, since the depot is a node too
