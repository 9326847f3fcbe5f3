variants:
  alkaid-sd1: {solver: alkaid, params: {split_swap: classic}}
  alkaid-sd2: {solver: alkaid, params: {perturbation: multiple-k-split}}
  alkaid-no-cache: {solver: alkaid, params: {move_cache: false}}

tuning:
  alkaid-tuned:
    solver: alkaid
    scales: [demo, quick, paper]
    labels: {alkaid: AlkaidSD, alkaid-tuned: AlkaidSD tuned}
    train:
      demo: [SD9, SD11, SD14, SD17, SD18]
      quick: [SD14, SD19, S76D4, S101D3, p02_1090, p03_3070, p04_1050, p11_1050]
      paper: [SD14, SD17, SD19, S51D5, S76D4, S101D3, p01_1050, p02_1090, p03_1030, p03_3070,
              p04_1050, p04_7090, p05_1030, p11_1050, eilB76, eilC76]
    test:
      demo: [SD10, SD12, SD15, SD16, SD19, SD20]
      quick: [SD15, SD18, S76D3, S101D2, p03_1090, p04_3070, p05_1090, p11_1090]
      paper: [SD15, SD16, SD18, SD20, SD21, S76D2, S76D3, S101D2, S101D5, p02_3070, p02_7090,
              p03_1090, p03_7090, p04_1030, p04_1090, p04_3070, p05_1050, p05_1090, p05_7090,
              p11_1090, p11_3070, eilB101]
    max_runs: {demo: 120, quick: 400, paper: 3200}
    test_seeds: {demo: 2, quick: 3, paper: 10}
    budget:
      seconds: {demo: 0.15, quick: 1.5, paper: 60}

experiments:
  lin2022:
    title: "Lin et al. (2022): AlkaidSD for split deliveries"
    description: >-
      An iterated local search (AlkaidSD) against its ablations. AlkaidSD1 has the classic split
      swaps in place of SD-Swap*, and AlkaidSD2 has Multiple-k-Split in place of string removal. A
      comparison of two variants counts identical instances once.
    paper: lin2022
    tunings: {demo: &tuned [alkaid-tuned], quick: *tuned, evidence: [], paper: *tuned}
    also: {demo: [], quick: [], evidence: [lin2022-cache, lin2022-iterations], paper: []}
    instances:
      demo: [SD3, SD10, SD12, SD15, SD16, SD18, SD19, SD20, SD21]
      quick: [SD9, SD12, SD16, SD18, SD20, SD21, S51D4, S76D3, S101D2, S101D5, p01_1090, p02_7090,
              p03_1050, p03_7090, p04_1030, p04_3070, p05_00, p05_1090, p11_3070, eilB76, eilB101]
      evidence: [sdvrp-dimacs]
      paper: [sdvrp-dimacs]
    variants:
      demo: &all [alkaid, alkaid-sd1, alkaid-sd2, alkaid-no-cache]
      quick: *all
      evidence: &three [alkaid, alkaid-sd1, alkaid-sd2]
      paper: *all
    labels: &labels {alkaid: AlkaidSD, alkaid-sd1: AlkaidSD1, alkaid-sd2: AlkaidSD2,
                     alkaid-no-cache: AlkaidSD without cache}
    published: [AlkaidSD, AlkaidSD1, AlkaidSD2]
    seeds: {demo: 2, quick: 3, evidence: 1, paper: 1}
    budget:
      seconds: {demo: 0.25, quick: 4, evidence: 33.7, paper: 1347} # 33.7 s are 2.5 % of 1347 s.
    claims:
      demo: &claims
        - &swap {text: SD-Swap* beats the classic split swaps., variant: alkaid, than: alkaid-sd1}
        - &ruin {text: String removal beats Multiple-k-Split., variant: alkaid, than: alkaid-sd2}
        - &best
          text: AlkaidSD is the best of the three on 92 of 95 instances, ties included.
          test: best_of_three
        - &cache {text: The cache's speed-up grows with the number of routes., test: speed_up_grows}
      quick: *claims
      evidence: [*swap, *ruin, *best]
      paper: *claims

  lin2022-cache:
    title: How much faster does the move cache make AlkaidSD?
    paper: lin2022
    scales: [evidence]
    instances: [sdvrp-dimacs]
    variants: [alkaid, alkaid-no-cache]
    labels: *labels
    published: []
    budget: {seconds: 1}
    claims: [*cache]

  lin2022-iterations:
    title: AlkaidSD against its ablations, at equal iterations
    description: >-
      A comparison at equal time depends on how well each side is coded. This one does not.
    paper: lin2022
    scales: [evidence]
    instances: [sdvrp-dimacs]
    variants: *three
    labels: *labels
    published: []
    budget: {iterations: 1000}
    until_decided: {margin: 0.05, max_seeds: 8}
    claims:
      - {<<: *swap, text: SD-Swap* beats the classic swaps at equal iterations., ours: true}
      - {<<: *ruin, text: String removal beats Multiple-k-Split at equal iterations., ours: true}
