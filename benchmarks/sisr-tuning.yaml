# snakemake --cores 16 tune --configfile benchmarks/sisr-tuning.yaml
# The tuning from which the defaults of sisr started. No instance is in a panel.
scale: quick
tuning:
  sisr-fleets:
    solver: sisr
    only: [mean_removed, max_string, split_depth, first_temperature, last_temperature, locality,
           feasible_share, price_pace, tail_rate, reluctance, liked_routes]
    train: [X-n186-k15, X-n209-k16, X-n223-k34, X-n247-k50, X-n256-k16, X-n266-k58, X-n280-k17,
            X-n322-k28, X-n344-k43, X-n411-k19, SD15, p05_1030, p04_3070]
    test: [X-n214-k11, X-n270-k35, X-n359-k29, X-n469-k138, S76D4]
    trials: 53
    test_seeds: 1
    budget: {seconds_per_node: 0.006}
  sisr-splits:
    solver: sisr
    only: [sd_removed, sd_first_temperature, sd_last_temperature, sd_feasible_share, all_visits]
    train: [SD9, SD15, SD20, S76D4, S101D3, p03_1050, p04_3070, p05_1030, p11_1090, p04_7090,
            p05_1090, eilB76]
    test: [SD17, S51D6, p04_1050, p11_7090]
    trials: 41
    test_seeds: 1
    budget: {seconds_per_node: 0.01}
  sisr-tours:
    solver: sisr
    only: [tour_removed, tour_string, tour_first_temperature, tour_last_temperature]
    train: [X-n237-k14C, X-n266-k58A, X-n322-k28A, X-n331-k15B, X-n384-k52C, X-n420-k130B]
    test: [X-n491-k59C, X-n513-k21A]
    trials: 29
    test_seeds: 1
    budget: {seconds_per_node: 0.005}
