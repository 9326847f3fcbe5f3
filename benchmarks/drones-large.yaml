# snakemake --cores 16 all --configfile benchmarks/drones-large.yaml
scale: quick
experiments:
  large-by-cost:
    title: HVNS in a fifth of its paper's time
    paper: ren2023
    instances: [vrpd-sacramento/50.*.1, vrpd-sacramento/100.*.1, vrpd-sacramento/150.*.1,
                vrpd-sacramento/200.*.1]
    variants: [hvns]
    seeds: 3
    budget: {seconds: 60}
