# snakemake --cores 16 all --configfile benchmarks/sisr-samples.yaml
# The instances of subramanian-sample.yaml and ray-sample.yaml, at equal time.
scale: quick
experiments:
  sisr-against-ils-sp:
    instances: [CMT1, CMT2, CMT8, CMT11, A034-04f, A045-11f, A056-05f, A071-10f, C6, F11, C14, C9,
                CMT6X, CMT7Y, CMT12X, CMT4Y, r101, c201, CMT1H, CMT2Q, CMT11T, CMT9Q,
                p02, p03, p06, p15, pr01, pr07, pr02, pr03,
                Golden_5, Golden_13, Golden_10, Golden_20, O1, O4, O6, O8, rc1_2_1, r2_4_1]
    variants: [ils-sp, sisr]
    budget: {seconds_per_node: 0.025}
  sisr-against-fragment-search:
    instances: [SQ1, SQ2, SQ3, SQ5, SQ6, SQ7, SQ9, SQ10, SQ11,
                ray-sdvrp/eil30, ray-sdvrp/S51D2, ray-sdvrp/S51D5, ray-sdvrp/S76D2,
                ray-augerat/A-n39-k5, ray-augerat/A-n53-k7, ray-augerat/B-n41-k6,
                ray-augerat/B-n50-k8, ray-augerat/P-n50-k8,
                ray-mdvrp/p01, ray-mdvrp/p03, ray-mdvrp/p07, ray-mdvrp/p12,
                ray-augerat/A-n33-k6, ray-augerat/A-n46-k7, ray-augerat/B-n38-k6,
                ray-augerat/B-n52-k7, ray-augerat/P-n45-k5]
    variants: [fragment-search, sisr]
    budget: {seconds_per_node: 0.025}
