# snakemake --cores 16 all --configfile benchmarks/subramanian-sample.yaml
# Four instances of varied size with a published mean, from each set of Tables 3 to 11.
scale: quick
experiments:
  half-time:
    title: ILS-RVND-SP in half of its paper's time
    paper: subramanian2013
    instances: [CMT1, CMT2, CMT8, CMT11,
                A034-04f, A045-11f, A056-05f, A071-10f,
                C6, F11, C14, C9,
                CMT6X, CMT7Y, CMT12X, CMT4Y,
                r101, c201,
                CMT1H, CMT2Q, CMT11T, CMT9Q,
                p02, p03, p06, p15,
                pr01, pr07, pr02, pr03]
    variants: [ils-sp]
    seeds: 3
    budget: &half {published_time: {method: ILS-RVND-SP, share: 0.5}, seconds: 300}
  half-time-capped:
    title: ILS-RVND-SP where half of its paper's time is more than 300 s
    paper: subramanian2013
    instances: [Golden_5, Golden_13, Golden_10, Golden_20, O1, O4, O6, O8, rc1_2_1, r2_4_1]
    variants: [ils-sp]
    seeds: 1
    budget: *half
