# snakemake --cores 16 all --configfile benchmarks/capacitated.yaml
scale: quick
experiments:
  capacitated-panel:
    title: ILS-RVND-SP against today's solvers
    instances: [X-n101-k25, X-n157-k13, X-n200-k36, X-n251-k28, X-n303-k21, X-n401-k29,
                X-n701-k44, X-n1001-k43]
    variants: [ils-sp, peer-hgs, peer-pyvrp, peer-ails]
    seeds: 5
    budget: {seconds: 20}
