variants:
  # The paper's search ends after one pass. `fragment-search` itself uses up its budget.
  ray: {solver: fragment-search, params: {persist: false}}
  ray-wide: {solver: fragment-search, params: &wide {mdc: 25, maxnbr: 3, persist: false}}
  # Our second reading of the pair stage, which docs/several-depots.md explains.
  ray-swept: {solver: fragment-search, params: {persist: false, pair_patience: 10}}
  ray-wide-swept: {solver: fragment-search, params: {<<: *wide, pair_patience: 10}}
  ray-wide-no-split: {solver: fragment-search, params: {<<: *wide, split: false}}
  fragment-search-wide: {solver: fragment-search, params: {mdc: 25, maxnbr: 3}}
  ray-sweep:
    solver: fragment-search
    params: {persist: false}
    grid: {msset: [50, 100], maxnbr: [1, 3, 5], mdc: [5, 15, 25]}
  ray-mdc:
    solver: fragment-search
    params: {maxnbr: 3, msset: 50, persist: false, depot_trials: 0}
    grid:
      demo: {mdc: [5, 15, 25]}
      quick: &depths {mdc: [2, 5, 10, 15, 20, 25]}
      evidence: {mdc: [5, 15, 25]}
      paper: *depths

experiments:
  ray2014:
    title: "Ray et al. (2014): several depots with split deliveries"
    description: >-
      A search that grows partial solutions from the cheapest on, and then solves pairs of tours
      again. One pass stops there, as we read the paper. Our second reading sweeps the pairs until ten
      sweeps fail, and our extension uses up its budget.
    paper: ray2014
    also:
      demo: [ray2014-case, ray2014-depth, ray2014-ilp]
      quick: &also [ray2014-mdvrp, ray2014-sdvrp, ray2014-augerat, ray2014-sweep, ray2014-case,
                    ray2014-depth, ray2014-ilp]
      evidence: [ray2014-sdvrp, ray2014-extension, ray2014-augerat, ray2014-depth]
      paper: *also
    instances:
      demo: [SQ1, SQ2, SQ3, SQ4, SQ5, SQ9]
      quick: [mdsdvrp-sq]
      paper: [mdsdvrp-sq]
    variants:
      demo: [ray, fragment-search]
      quick: &all [ray, ray-swept, fragment-search]
      evidence: [ray, ray-swept]
      paper: *all
    labels: &labels # The paper gives its search no name.
      {ray: One pass, ray-swept: Our second reading, fragment-search: Our extension,
       ray-wide: One wide pass, ray-wide-swept: Our wide second reading,
       fragment-search-wide: Our wide extension, mdsd-ilp: ILP, ray-sweep: One pass,
       ray-mdc: One pass}
    seeds: &seeds {demo: 2, quick: 3, evidence: 8, paper: 8}
    budget:
      demo: {seconds: 0.3}
      quick: {seconds_per_node: 0.025}
      evidence: {} # A pass ends by itself.
      paper: {seconds_per_node: 2}
    claims:
      - text: The best known values of SQ1, 2, 3 and 9 are improved.
        test: improves_as_printed
        note: &reading >-
          The paper leaves much of its algorithm open, so this verdict is on our reading of it.
      - text: They are also improved when both sides are costed without rounding.
        test: improves_unrounded
        ours: true

  ray2014-extension:
    title: Our extension on the instances whose values the paper improves
    paper: ray2014
    scales: [evidence]
    instances: [SQ1, SQ2, SQ3, SQ9, ray-sdvrp/eilB76, "ray-sdvrp/S51D[2-6]", "ray-sdvrp/S76D[2-4]",
                "ray-sdvrp/S101D[35]"]
    variants: [fragment-search]
    labels: *labels
    seeds: 8
    budget: {seconds_per_node: 0.025}
    claims:
      - text: Our extension improves the values of SQ1, 2, 3 and 9 without rounding.
        test: we_improve_table_9
        ours: true
      - text: Our extension improves the eleven values of Table 10.
        test: we_improve_table_10
        ours: true

  ray2014-mdvrp:
    title: Several depots, without splitting
    paper: ray2014
    scales: [quick, paper]
    instances:
      quick: [ray-mdvrp/p01, ray-mdvrp/p02, ray-mdvrp/p07, ray-mdvrp/p12]
      paper: [ray-mdvrp]
    variants: [ray-wide, fragment-search-wide]
    labels: *labels
    published: [Ray-nosplit]
    seeds: *seeds
    budget: &budget
      quick: {seconds_per_node: 0.04}
      evidence: {}
      paper: {seconds_per_node: 2}

  ray2014-sdvrp:
    title: Split deliveries from one depot
    paper: ray2014
    scales: [quick, evidence, paper]
    instances:
      quick: [ray-sdvrp/eilB76, "ray-sdvrp/S51D[2-6]", "ray-sdvrp/S76D[2-4]", "ray-sdvrp/S101D[35]"]
      paper: [ray-sdvrp]
    variants:
      quick: &wide-all [ray-wide, ray-wide-swept, fragment-search-wide]
      evidence: [ray-wide, ray-wide-swept]
      paper: *wide-all
    labels: *labels
    published: [Ray-split, Ray-nosplit]
    seeds: {quick: 2, evidence: 8, paper: 8}
    budget: *budget
    claims:
      - text: The best known values of the eleven instances of Table 10 are improved.
        test: improves_table_10
        note: *reading
      - text: The paper's own values on these eleven are below today's best known ones.
        test: improves_todays
        ours: true

  ray2014-augerat:
    title: Does splitting lower the cost?
    paper: ray2014
    papers_budget: {quick: false, evidence: true, paper: true}
    scales: [quick, evidence, paper]
    instances:
      quick: [ray-augerat/A-n3*, ray-augerat/B-n3*, ray-augerat/P-n2*]
      evidence: [ray-augerat]
      paper: [ray-augerat]
    variants: [ray-wide-no-split, ray-wide]
    labels: {ray-wide-no-split: Without splitting, ray-wide: With splitting}
    published: [Ray-nosplit, Ray-split]
    seeds: *seeds
    budget: *budget
    claims:
      - text: Splitting lowers the cost.
        variant: ray-wide
        than: ray-wide-no-split
        note: >-
          The verdict is on our reading of the algorithm, whose costs are well above the paper's
          with and without splitting.

  ray2014-sweep:
    title: The three parameters of the search
    paper: ray2014
    scales: [quick, paper]
    instances:
      quick: [ray-sdvrp/S76D2, ray-augerat/A-n32-k5, ray-augerat/B-n31-k5, ray-augerat/P-n23-k8]
      paper: [ray-sdvrp/S76D2, ray-augerat]
    variants: [ray-sweep]
    labels: *labels
    published: []
    seeds: {quick: 2, paper: 8}
    budget: *budget

  ray2014-case:
    title: A case study with a choice of depots
    description: The data of the paper's case study are lost. These instances are our own.
    paper: ray2014
    scales: [demo, quick, paper]
    instances: [generated/location-16, generated/location-fixed-16]
    variants: [ray-wide-no-split, ray-wide]
    labels: {ray-wide-no-split: Without splitting, ray-wide: With splitting}
    seeds: {demo: 1, quick: 3, paper: 8}
    budget:
      seconds: {demo: 1, quick: 2, paper: 60}

  ray2014-depth:
    title: Does a larger mdc give better and steadier solutions?
    description: >-
      The data of the paper's case study are lost. The first instance is our own, and any others are
      the paper's smallest benchmarks.
    paper: ray2014
    instances:
      demo: &own [generated/location-16]
      quick: *own
      evidence: [generated/location-16, generated/location-fixed-16, ray-augerat/P-n16-k8,
                 ray-augerat/P-n19-k2, ray-sdvrp/eil22]
      paper: *own
    variants: [ray-mdc]
    labels: *labels
    published: []
    seeds: {demo: 15, quick: 100, evidence: 1000, paper: 100}
    budget: {seconds: 0.5} # A pass ends long before that.
    statistics: {pairing: run}
    claims:
      - {text: A larger mdc gives better solutions., variant: ray-mdc(mdc=25), than: ray-mdc(mdc=5)}
      - text: A larger mdc gives steadier solutions.
        test: is_steadier
        note: >-
          Many runs end at the lowest cost, so a lower spread and a lower mean are largely the same
          finding.

  ray2014-ilp:
    title: The search against the model
    scales: [demo, quick, paper]
    instances: [generated/location-6, generated/location-fixed-6]
    variants: [mdsd-ilp, ray-wide]
    labels: *labels
    budget:
      seconds: {demo: 3, quick: 30, paper: 600}
