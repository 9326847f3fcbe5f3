variants:
  ils-rvnd: {solver: ils-sp, params: {set_partitioning: false}}

experiments:
  subramanian2013:
    title: "Subramanian, Uchoa and Ochi (2013): ILS-RVND-SP on seven problems"
    description: >-
      An iterated local search whose routes are recombined by set partitioning, on capacitated,
      asymmetric and open routing, with pickups, and with several depots.
    paper: subramanian2013
    also:
      demo: &also [subramanian2013-ablation]
      quick: *also
      evidence: [subramanian2013-optima, subramanian2013-ablation]
      paper: *also
    instances:
      demo: &demo [cvrp-golden-rings/Golden_1, cvrp-golden-rings/Golden_5, generated/*vrp*-100]
      quick: &quick [A-n80-k10, B-n68-k9, P-n76-k5, E-n101-k14, F-n135-k7, M-n151-k12, M-n200-k17,
                     CMT4, CMT10, Golden_5, Golden_17, A048-10f, A071-05f, C4, C13, O2, CMT5X,
                     CMT9Y, r101, rc1_2_1, CMT4Q, CMT10H, p04, p11, pr03, pr08, GJ04T, GJ09H]
      evidence: [cvrp-m/M-n151*, cvrp-m/M-n200*, cvrp-cmt, cvrp-golden, acvrp, ovrp-cmt, ovrp-li,
                 vrpspd-salhi-nagy, vrpspd-montane-galvao, vrpmpd-salhi-nagy, mdvrp-cordeau,
                 # The paper has no result on GJ01H.
                 "mdvrpmpd-salhi-nagy/GJ01[QT]", "mdvrpmpd-salhi-nagy/GJ0[2-9]?",
                 mdvrpmpd-salhi-nagy/GJ1*]
      paper: [cvrp-augerat, cvrp-e, cvrp-f, cvrp-m,
              cvrp-cmt, cvrp-golden, acvrp, ovrp-cmt, ovrp-li,
              vrpspd-salhi-nagy, vrpspd-montane-galvao, vrpmpd-salhi-nagy, mdvrp-cordeau,
              mdvrpmpd-salhi-nagy]
    variants: [ils-sp]
    labels: &labels {ils-sp: ILS-RVND-SP, ils-rvnd: ILS-RVND}
    seeds: {demo: 2, quick: 3, evidence: 1, paper: 10}
    budget:
      demo: {seconds: 0.75}
      quick: {seconds: 8}
      evidence: {seconds_per_node: 0.25, published_time: {method: ILS-RVND-SP}}
      paper: {} # until the restarts of Table 1 are done
    claims:
      demo: &claims
        - &gaps {text: The mean gap is at most 0.55 % on every set., test: mean_gaps}
        - &optima
          text: All known optima of the series A, B, E, M and P are found.
          test: known_optima
          note: >-
            Our set partitioning does not always solve its model to optimality, so this verdict is
            on our implementation.
        - &counts {text: "52 best known values are improved, and 162 tied.", test: improved_and_tied}
      quick: *claims
      evidence: [*gaps, *counts]
      paper: *claims

  subramanian2013-optima:
    title: ILS-RVND-SP against the known optima, with the paper's stopping rule
    paper: subramanian2013
    papers_budget: true
    scales: [evidence]
    instances: [cvrp-augerat, cvrp-e, cvrp-m/M-n101*, cvrp-m/M-n121*]
    variants: [ils-sp]
    labels: *labels
    seeds: 10 # as in the paper
    claims: [*optima]

  subramanian2013-ablation:
    title: Does set partitioning pay for its time?
    description: >-
      ILS-RVND-SP against plain ILS-RVND at equal time.
    instances: {demo: *demo, quick: *quick, paper: *quick}
    variants: [ils-rvnd, ils-sp]
    labels: *labels
    seeds: {demo: 2, quick: 3, paper: 10}
    budget:
      demo: {seconds: 0.75}
      quick: {seconds: 8}
      paper: {seconds_per_node: 2.4}
    claims:
      - text: Set partitioning beats plain ILS-RVND at equal time.
        variant: ils-sp
        than: ils-rvnd
        ours: true
