# snakemake --cores 16 all --configfile benchmarks/drones-optima.yaml
scale: quick
experiments:
  small-by-cost:
    title: HVNS on Sacramento's 36 proven optima
    paper: ren2023
    instances: [vrpd-sacramento/6.*, vrpd-sacramento/10.*, vrpd-sacramento/12.*]
    variants: [hvns]
    seeds: 5
    budget: {seconds: 2}
  small-by-makespan:
    title: HVNS on the makespan benchmarks with up to 19 customers
    paper: ren2023
    instances: [tspd-egh/*_c1*, vrpd-tb1/*_c1*, vrpd-tb2/*_c14*, tspd-rr-range30/poi-10-*,
                tspd-rr-range30/poi-20-*, tspd-rr-mhd/poi-10-*, tspd-rr-mhd/poi-20-*]
    variants: [hvns]
    budget: {seconds: 5, iterations: 10000}
