experiments:
  uchoa2017:
    title:
      demo: Capacitated routing, on generated instances in place of the X set
      quick: "Uchoa et al. (2017): a sample of the X set"
      paper: "Uchoa et al. (2017): the X set"
    description: ILS-RVND-SP, and those of today's solvers that are installed.
    scales: [demo, quick, paper]
    instances:
      demo: [generated/cvrp-*]
      quick: [X-n110-k13, X-n162-k11, X-n219-k73, X-n280-k17, X-n351-k40, X-n459-k26, X-n641-k35,
              X-n895-k37]
      paper: [cvrp-x]
    variants: [ils-sp]
    optional_variants: [peer-hgs, peer-pyvrp, peer-ails]
    labels: {ils-sp: ILS-RVND-SP, peer-hgs: HGS-CVRP, peer-pyvrp: PyVRP, peer-ails: AILS-II}
    published: [AILS-II, HGS-CVRP]
    seeds: {demo: 2, quick: 3, paper: 10}
    budget:
      demo: {seconds: 0.75}
      quick: {seconds_per_node: 0.03}
      paper: {seconds_per_node: 2.4}
