# snakemake --cores 16 all --configfile benchmarks/ray-sample.yaml
scale: quick
variants:
  wide: {solver: fragment-search, params: {mdc: 25, maxnbr: 3}}
  wide-no-split: {solver: fragment-search, params: {mdc: 25, maxnbr: 3, split: false}}
experiments:
  squares:
    title: The fragment search in a quarter of its paper's time
    paper: ray2014
    instances: [SQ1, SQ2, SQ3, SQ5, SQ6, SQ7, SQ9, SQ10, SQ11]
    variants: [fragment-search]
    seeds: 8
    budget: &split {published_time: {method: Ray-split, share: 0.25, at_least: 1}}
  # Of Tables 3 to 8, every few rows that took the paper under a minute.
  sample-split:
    paper: ray2014
    instances: [ray-sdvrp/eil30, ray-sdvrp/S51D2, ray-sdvrp/S51D5, ray-sdvrp/S76D2,
                ray-augerat/A-n39-k5, ray-augerat/A-n53-k7, ray-augerat/B-n41-k6,
                ray-augerat/B-n50-k8, ray-augerat/P-n50-k8]
    variants: [wide]
    seeds: 8
    budget: *split
  sample-no-split:
    paper: ray2014
    instances: [ray-mdvrp/p01, ray-mdvrp/p03, ray-mdvrp/p07, ray-mdvrp/p12,
                ray-augerat/A-n33-k6, ray-augerat/A-n46-k7, ray-augerat/B-n38-k6,
                ray-augerat/B-n52-k7, ray-augerat/P-n45-k5]
    variants: [wide-no-split]
    published: [Ray-nosplit]
    seeds: 8
    budget: {published_time: {method: Ray-nosplit, share: 0.25, at_least: 1}}
