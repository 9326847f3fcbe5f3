# snakemake --cores 16 all --configfile benchmarks/sisr.yaml
# The scale demo has about a tenth of the panels' budget, and the scale paper ten times it, on every
# second instance.
scale: quick
experiments:
  sisr-capacitated:
    title: sisr against the peers, capacitated
    instances:
      demo: &capacitated [
        X-n101-k25, X-n157-k13, X-n200-k36, X-n251-k28, X-n303-k21, X-n401-k29,
        X-n701-k44, X-n1001-k43]
      quick: *capacitated
      paper: [X-n157-k13, X-n251-k28, X-n401-k29, X-n1001-k43]
    variants: [sisr, peer-ails, peer-hgs, peer-pyvrp]
    seeds: &seeds {demo: 5, quick: 5, paper: 1}
    until_decided: &duel {demo: null, quick: {margin: 0.05, max_seeds: 20}, paper: null}
    budget:
      # AILS-II searches for whole seconds, after Java's start: with 2 s it would search for one.
      seconds: {demo: 2.5, quick: 20, paper: 200}
  sisr-split:
    title: sisr against the peers, with split deliveries
    instances:
      demo: &split [
        SD10, SD16, SD21, S51D4, S76D2, S101D5, p02_3070, p04_1090, p05_1050, p05_7090,
        p11_3070, eilB101]
      quick: *split
      paper: [SD16, S51D4, S101D5, p04_1090, p05_7090, eilB101]
    variants: [sisr, peer-alkaid]
    seeds: *seeds
    until_decided: *duel
    budget:
      seconds: {demo: 1, quick: 10, paper: 100}
  sisr-tours:
    title: sisr against the peers, on tours
    instances:
      demo: &tours [
        X-n101-k25A, X-n157-k13B, X-n200-k36C, X-n251-k28A, X-n303-k21B, X-n401-k29C,
        X-n701-k44A, X-n1001-k43C]
      quick: *tours
      paper: [X-n157-k13B, X-n251-k28A, X-n401-k29C, X-n1001-k43C]
    variants: [sisr, peer-pdp-rr, peer-pdp-hgs]
    seeds: *seeds
    until_decided: *duel
    budget:
      seconds: {demo: 2, quick: 20, paper: 200}
