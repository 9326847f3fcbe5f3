variants:
  pdp-rr-quadratic: {solver: pdp-rr, params: {insertion: quadratic}}
  pdp-hgs-short: {solver: pdp-hgs, params: {max_stagnation: 100, p_large: 1}}
  pdp-hgs-stated: {solver: pdp-hgs, params: {max_stagnation: 100}}
  hgs-k:
    solver: pdp-hgs
    grid:
      demo: {k_or: [1, 10, 30], k_bs: [1, 3]}
      quick: &grid {k_or: [1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50], k_bs: [1, 2, 3, 4, 5, 6]}
      evidence: {k_or: [1, 5, 10, 30], k_bs: [3]} # One rival that keeps up fails the claim.
      paper: *grid
  hgs-p:
    solver: pdp-hgs
    grid:
      p_large: [0, 0.05, 0.1, 0.2, 0.3, 0.5, 1]
  no-relocate-pair: {solver: pdp-hgs, params: {relocate_pair: false}}
  no-2-opt: {solver: pdp-hgs, params: {two_opt: false}}
  no-or-opt: {solver: pdp-hgs, params: {or_opt: false}}
  no-2k-opt: {solver: pdp-hgs, params: {two_k_opt: false}}
  no-4-opt: {solver: pdp-hgs, params: {four_opt: false}}
  no-balas-simonetti: {solver: pdp-hgs, params: {balas_simonetti: false}}
  no-large: {solver: pdp-hgs, params: {p_large: 0}}

experiments:
  pacheco2022:
    title: "Pacheco et al. (2022): the pickup-and-delivery tour"
    description: >-
      A hybrid genetic search with six neighbourhoods (HGS) against ruin and recreate, with
      insertions in linear time (RR-fast) and in quadratic time (RR).
    paper: pacheco2022
    also:
      demo: [pacheco2022-calibration, pacheco2022-ablation]
      quick: &also [pacheco2022-calibration, pacheco2022-p-large, pacheco2022-ablation,
                    pacheco2022-grubhub]
      evidence: [pacheco2022-long, pacheco2022-calibration, pacheco2022-p-large,
                 pacheco2022-ablation, pacheco2022-grubhub]
      paper: *also
    instances:
      demo: [generated/pdtsp-*-100, generated/pdtsp-*-200]
      quick: [prob35a, N201P1, KROA99A, PR151B, KROB199C, GIL261A, LIN317B, PR439C, X-n120-k6A,
              X-n172-k51B, X-n214-k11C, X-n266-k58A, X-n331-k15B, X-n384-k52C, X-n513-k21A,
              X-n655-k131B]
      paper: [pdtsp-x, pdtsp-rbo1, pdtsp-rbo2, pdtsp-dumitrescu]
    variants: [pdp-hgs, pdp-rr, pdp-rr-quadratic]
    labels: {pdp-hgs: HGS, pdp-rr: RR-fast, pdp-rr-quadratic: RR}
    published: [HGS, RR-fast, RR]
    seeds: # others than in the calibration
      demo: [11, 12]
      quick: [11, 12, 13]
      paper: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
    budget:
      seconds_per_node: {demo: 0.002, quick: 0.01, paper: 1}
    claims:
      demo: &claims
        - &hgs {text: HGS beats RR-fast., variant: pdp-hgs, than: pdp-rr}
        - &fast {text: RR-fast beats RR., variant: pdp-rr, than: pdp-rr-quadratic}
      quick: *claims
      evidence: [*fast]
      paper: *claims

  pacheco2022-long:
    title: HGS against RR-fast, with the paper's time
    description: The order of these two changes with the budget, so only the paper's can test it.
    paper: pacheco2022
    papers_budget: true
    scales: [evidence]
    instances: [X-n204-k19A, X-n209-k16B, X-n219-k73C, X-n228-k23A, X-n233-k16B, X-n242-k48C,
                X-n251-k28A, X-n261-k13B, X-n270-k35C, X-n275-k28A, X-n284-k15B, X-n294-k50C]
    variants: [pdp-hgs, pdp-rr]
    labels: {pdp-hgs: HGS, pdp-rr: RR-fast}
    published: [HGS, RR-fast]
    seeds: [11]
    budget: {seconds_per_node: 1}
    claims: [*hgs]

  pacheco2022-calibration:
    title: The sizes of Or-opt and Balas-Simonetti
    paper: pacheco2022
    instances: &instances
      demo: [generated/pdtsp-*-200]
      quick: [X-n125-k30A, X-n129-k18B, X-n134-k13C, X-n139-k10A, X-n143-k7B, X-n148-k46C,
              X-n153-k22A, X-n162-k11B, X-n167-k10C, X-n176-k26A, X-n181-k23B, X-n186-k15C]
      evidence: ["pdtsp-x/X-n1??-*"]
      paper: [pdtsp-x]
    variants: [pdp-hgs, hgs-k]
    labels: {pdp-hgs: HGS, hgs-k: HGS}
    seeds: &seeds {demo: 2, quick: 3, evidence: 1, paper: 10}
    # A confidence sequence holds whenever it stops, so the cap on seeds is no part of the rule.
    until_decided: {demo: null, quick: null, evidence: {max_seeds: 38}, paper: null}
    budget:
      seconds_per_node: {demo: 0.001, quick: 0.002, evidence: 0.004, paper: 1}
    statistics: {correction: bonferroni}
    claims:
      - text: "(k_or, k_bs) = (30, 3) beats every configuration with k_or up to 10."
        test: beats_short_or_opt
        note: The paper's lead over the strongest of these is 0.03 points, which is below our margin.

  pacheco2022-p-large:
    title: How often to search the large neighbourhoods
    paper: pacheco2022
    scales: [quick, evidence, paper]
    instances: *instances
    variants: [pdp-hgs, hgs-p]
    labels: {pdp-hgs: HGS, hgs-p: HGS}
    seeds: *seeds
    until_decided: {demo: null, quick: null, evidence: {max_seeds: 40}, paper: null}
    budget: &longer
      seconds_per_node: {demo: 0.001, quick: 0.004, paper: 1}
    claims:
      - text: p_large = 0.1 is best.
        test: best_p_large
        note: The paper's lead over the next best value is 0.03 points, which is below our margin.

  pacheco2022-ablation:
    title: HGS without each of its neighbourhoods
    paper: pacheco2022
    instances: *instances
    variants:
      demo: [pdp-hgs, no-relocate-pair, no-or-opt, no-large]
      quick: &ablations [pdp-hgs, no-relocate-pair, no-2-opt, no-2k-opt, no-or-opt, no-4-opt,
                         no-balas-simonetti, no-large]
      paper: *ablations
    labels: {pdp-hgs: HGS, no-relocate-pair: No Relocate Pair, no-2-opt: No 2-opt,
             no-2k-opt: No 2k-opt, no-or-opt: No Or-opt, no-4-opt: No 4-opt,
             no-balas-simonetti: No Balas-Simonetti, no-large: No large neighbourhoods}
    seeds: *seeds
    budget: *longer
    claims:
      demo: &parts
        - &or-opt {text: Or-opt is indispensable., variant: pdp-hgs, than: no-or-opt}
        - &relocate {text: Relocate Pair is indispensable., variant: pdp-hgs, than: no-relocate-pair}
      quick: *parts
      evidence:
        - {<<: *or-opt, until_decided: {max_seeds: 20}}
        - <<: *relocate
          until_decided: {max_seeds: 50}
          note: >-
            The evidence is weak: the lead is below the margin, and this is a second look, by the same
            rule. A series with the first 20 of these seeds on another processor was undecided, at
            -0.013 points (97.5 % interval -0.060 to +0.036).
      paper: *parts

  pacheco2022-grubhub:
    title: Meal delivery in milliseconds
    description: >-
      HGS on Grubhub's open tours, until 100 iterations bring no improvement. It runs with the paper's
      stated p_large of 0.1, and with 1, which we infer from its share of optima in the first search.
    paper: pacheco2022
    papers_budget: true
    scales: [quick, evidence, paper]
    instances: [pdtsp-grubhub]
    variants: [pdp-hgs-short, pdp-hgs-stated]
    labels: {pdp-hgs-short: HGS with p_large = 1, pdp-hgs-stated: HGS as stated}
    published: [HGS]
    seeds: 10
    statistics: {target_gap: 0}
    claims:
      - {text: "All 1400 runs on Grubhub's tours reach the optimum, in milliseconds.", test: all_optimal}
      - text: 61.79 % of them do so in the first local search.
        test: in_first_search
        note: >-
          We inferred p_large = 1 from this very figure, so its agreement is circular. The verdict
          is on the parameters that the paper states.
      - {text: 99.93 % do so within the initial population., test: in_initial_population}
