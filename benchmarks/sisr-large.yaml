# snakemake --cores 16 all --configfile benchmarks/sisr-large.yaml
scale: quick
experiments:
  sisr-30-s:
    title: sisr from 1,000 to 20,000 customers
    instances: [X-n1001-k43, Flanders1]
    variants: [sisr]
    budget: {seconds: 30}
  sisr-300-s:
    title: sisr on 20,000 customers
    instances: [Flanders1]
    variants: [sisr]
    budget: {seconds: 300}
