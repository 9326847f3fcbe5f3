variants:
  hvns-paper: {solver: hvns, params: {exact_up_to: 0}}
  hvns-no-sub-hdp: {solver: hvns, params: {evaluation: hdp, exact_up_to: 0}}
  hvns-edp: {solver: hvns, params: {evaluation: edp, exact_up_to: 0}}

experiments:
  ren2023:
    title: "Ren et al. (2023): HVNS for trucks with drones"
    description: >-
      A variable neighbourhood search over the trucks' routes, in which a dynamic program chooses
      the customers that the drones serve. It minimises cost or makespan.
    paper: ren2023
    also:
      demo: &also [ren2023-ablation, ren2023-milp]
      quick: *also
      evidence: [ren2023-optima, ren2023-iterations, ren2023-ablation, ren2023-ablation-whole]
      paper: *also
    instances:
      demo: [generated/drone-*0]
      quick: ["6.10.1", "10.20.4", "12.10.3", "20.20.2", "50.20.2", "100.30.2", "150.20.3",
              "200.30.2", singlecenter-63-n20_c19, uniform-75-n50_c27, vrpd-tb1/kroB100_c19_p75,
              vrpd-tb1/kroA100_c24_p10, vrpd-tb2/kroC100_c14_p75, tspd-rr-range30/poi-20-7_a2,
              tspd-rr-range30/poi-40-3_a3, tspd-rr-mhd/poi-20-9_a1, tspd-rr-mhd/poi-30-5_a2]
      evidence: [vrpd-sacramento]
      paper: [vrpd-sacramento, tspd-egh, vrpd-tb1, vrpd-tb2, tspd-rr-range30, tspd-rr-mhd]
    variants: [hvns-paper]
    labels: &labels {hvns-paper: HVNS, hvns-no-sub-hdp: HVNS-NosubHDP, hvns-edp: HVNS-EDP,
                     vrpd-milp: MILP}
    seeds: &seeds {demo: 2, quick: 3, evidence: 2, paper: 5}
    budget:
      demo: {seconds: 0.4}
      quick: {seconds_per_node: 0.08, iterations: 10000}
      evidence: {seconds_per_node: 0.25, iterations: 10000}
      paper: &paper {seconds: 300, iterations: 10000}
    claims:
      demo: &claims
        - &cost
          text: HVNS lowers the mean cost of two ALNS methods by 1.56 % and 1.09 %.
          test: lowers_cost
          note: >-
            Our code makes far more iterations a second than the paper's. At its iteration counts,
            we find no lead over its own means.
        - &optima
          text: HVNS reaches 593 of the 628 proven makespan optima outside TB2.
          test: reaches_optima
          note: >-
            More time would not find them all: some optima are no local optima under the heuristic
            dynamic program, as we read it.
      quick: *claims
      evidence: [*cost]
      paper: *claims

  ren2023-optima:
    title: HVNS against the proven makespans
    paper: ren2023
    scales: [evidence]
    instances: [tspd-egh, vrpd-tb1, tspd-rr-range30, tspd-rr-mhd]
    variants: [hvns-paper]
    labels: *labels
    seeds: 5
    budget: {seconds_per_node: 0.08, iterations: 10000}
    claims: [*optima]

  ren2023-iterations:
    title: Our HVNS with the iterations that the paper's made
    paper: ren2023
    scales: [evidence]
    instances: [vrpd-sacramento]
    variants: [hvns-paper]
    labels: *labels
    budget: {published_iterations: HVNS}
    claims:
      - text: Our HVNS has lower costs than the published means at the paper's iteration counts too.
        test: leads_the_paper
        ours: true

  ren2023-ablation:
    title: Do the heuristic program and its filter pay?
    paper: ren2023
    instances:
      demo: [generated/drone-*0]
      quick: ["20.10.1", "50.30.3", "100.10.2", "150.40.4", "200.20.2", uniform-62-n20,
              singlecenter-72-n50, doublecenter-83-n75, uniform-94-n100, singlecenter-105-n175]
      evidence: ["vrpd-sacramento/20.[12]0.[12]", "vrpd-sacramento/50.[23]0.[12]",
                 "vrpd-sacramento/100.[23]0.[12]",
                 tspd-bouman/*-61-n20, tspd-bouman/*-71-n50, tspd-bouman/*-81-n75,
                 tspd-bouman/*-91-n100]
      paper: [vrpd-sacramento, tspd-bouman]
    variants: [hvns-paper, hvns-no-sub-hdp, hvns-edp]
    labels: *labels
    published: [HVNS, HVNS-NosubHDP, HVNS-EDP]
    seeds: *seeds
    budget:
      demo: {seconds: 0.4}
      quick: {seconds: 2, iterations: 10000}
      evidence: {seconds_per_node: 0.2, iterations: 10000}
      paper: *paper
    claims:
      - &filter {text: HVNS beats HVNS-NosubHDP., variant: hvns-paper, than: hvns-no-sub-hdp}
      - &exact
        text: HVNS beats HVNS-EDP.
        variant: hvns-paper
        than: hvns-edp
        note: >-
          HVNS-EDP evaluates moves exactly but slowly, so the verdict depends on how fast it is
          coded. The paper's makes a single iteration on many instances of 100 nodes and more.
      - &lead {text: Its lead grows with the size of the instance., test: lead_grows}

  ren2023-ablation-whole:
    title: HVNS against its ablations, on all of the paper's instances
    description: >-
      The sample of ren2023-ablation ends at 100 customers, and leaves these claims undecided. This
      second look was planned with that result in view. It keeps the rules and the budget, and takes
      both of the paper's sets whole, with another seed.
    paper: ren2023
    scales: [evidence]
    instances: [vrpd-sacramento, tspd-bouman]
    variants: [hvns-paper, hvns-no-sub-hdp, hvns-edp]
    labels: *labels
    published: [HVNS, HVNS-NosubHDP, HVNS-EDP]
    seeds: [3]
    budget: {seconds_per_node: 0.2, iterations: 10000}
    claims:
      - *filter
      - <<: *exact
        note: >-
          HVNS-EDP evaluates moves exactly but slowly, so the verdict depends on how fast it is coded
          and on the budget. The lead comes from the large instances: by makespan, HVNS-EDP has the
          lower mean gap at every size below 100 customers (Table 5).
      - *lead

  ren2023-milp:
    title: HVNS against the model
    paper: ren2023
    scales: [demo, quick, paper]
    instances:
      demo: [generated/drone-cost-5]
      quick: [vrpd-sacramento/6.*]
      paper: [vrpd-sacramento/6.*, vrpd-sacramento/10.*, vrpd-sacramento/12.*]
    variants: [vrpd-milp, hvns-paper]
    labels: *labels
    seeds: 1
    budget: # The model's iterations are the nodes of its search.
      demo: {seconds: 5, iterations: 2000}
      quick: {seconds: 60, iterations: 10000}
      paper: {seconds: 7200, iterations: 1000000}
