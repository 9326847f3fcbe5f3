variants:
  sisr-no-overload: {solver: sisr, params: {feasible_share: 1}}
  sisr-no-floor: {solver: sisr, params: {price_floor: 0}}
  sisr-no-tails: {solver: sisr, params: {tail_rate: 0}}
  sisr-no-savings: {solver: sisr, params: {savings: false}}
  sisr-all-routes: {solver: sisr, params: {liked_routes: 256}}
  sisr-no-shortcuts: {solver: sisr, params: {shortcuts: false}}
  sisr-sd-no-overload: {solver: sisr, params: {sd_feasible_share: 1}}
  sisr-no-fee: {solver: sisr, params: {route_fee: 0, sd_route_fee: 0}}
  sisr-overload-always: {solver: sisr, params: {short_route: 0}}
  sisr-no-long-routes: {solver: sisr, params: {long_route: 1000000000}}
  sisr-one-string: {solver: sisr, params: {winding_route: 1000000000}}
  sisr-no-population:
    solver: sisr
    params: {population_from: 1000000000, sd_population_from: 1000000000,
             tour_population_from: 1000000000}
  sisr-no-reconnection: {solver: sisr, params: {tour_reconnection_rate: 0}}

experiments:
  sisr-ablation:
    title: What each addition to string removals is worth
    description: >-
      Our SISR against itself without each part that it adds to the search of Christiaens and
      Vanden Berghe (2020). This is our ablation, and no experiment of that paper.
    scales: [demo, quick, paper]
    also: {demo: [], quick: &also [sisr-ablation-large, sisr-ablation-split, sisr-ablation-tours],
           paper: *also}
    instances: # 60 of X from 200 nodes on, none of which is in a panel
      demo: [generated/cvrp-*]
      quick: &sample [
        X-n204-k19, X-n219-k73, X-n228-k23, X-n233-k16, X-n237-k14, X-n242-k48, X-n261-k13,
        X-n275-k28, X-n284-k15, X-n289-k60, X-n294-k50, X-n298-k31, X-n308-k13, X-n313-k71,
        X-n317-k53, X-n327-k20, X-n331-k15, X-n336-k84, X-n351-k40, X-n367-k17, X-n376-k94,
        X-n384-k52, X-n393-k38, X-n420-k130, X-n429-k61, X-n439-k37, X-n449-k29, X-n459-k26,
        X-n480-k70, X-n491-k59, X-n502-k39, X-n513-k21, X-n524-k153, X-n536-k96, X-n548-k50,
        X-n561-k42, X-n573-k30, X-n586-k159, X-n599-k92, X-n613-k62, X-n627-k43, X-n641-k35,
        X-n655-k131, X-n670-k130, X-n685-k75, X-n716-k35, X-n733-k159, X-n749-k98, X-n766-k71,
        X-n783-k48, X-n801-k40, X-n819-k171, X-n837-k142, X-n856-k95, X-n876-k59, X-n895-k37,
        X-n916-k207, X-n936-k151, X-n957-k87, X-n979-k58]
      paper: *sample
    variants: [sisr, sisr-no-overload, sisr-no-floor, sisr-no-tails, sisr-no-savings,
               sisr-all-routes, sisr-no-fee, sisr-no-population, sisr-overload-always]
    labels: &labels
      {sisr: Our SISR, sisr-no-overload: No overload, sisr-no-floor: No floor,
       sisr-no-tails: No tails, sisr-no-savings: No savings, sisr-all-routes: All routes,
       sisr-no-shortcuts: No shortcuts, sisr-sd-no-overload: No overload of splits,
       sisr-no-fee: No route fee, sisr-no-population: No population,
       sisr-no-reconnection: No long moves, sisr-overload-always: Overload always,
       sisr-no-long-routes: No hotter start, sisr-one-string: One string per route}
    seeds: {demo: 1, quick: 3, paper: 10}
    budget:
      seconds: {demo: 0.2, quick: 3, paper: 60}
    claims:
      - {text: Overloading at a penalty helps., variant: sisr, than: sisr-no-overload}
      - {text: A floor under that penalty helps., variant: sisr, than: sisr-no-floor}
      - {text: Trading tails helps., variant: sisr, than: sisr-no-tails}
      - {text: The savings start helps., variant: sisr, than: sisr-no-savings}
      - {text: Trying only a customer's cheapest routes helps., variant: sisr, than: sisr-all-routes}
      - {text: A fee that gathers room helps., variant: sisr, than: sisr-no-fee}
      - {text: A population helps., variant: sisr, than: sisr-no-population}
      - text: Short routes of similar demands do better without overload.
        variant: sisr
        than: sisr-overload-always

  sisr-ablation-large:
    title: What the additions for large instances are worth
    scales: [quick, paper]
    instances: [cvrp-xxl]
    variants: [sisr, sisr-no-floor, sisr-no-savings, sisr-no-long-routes, sisr-one-string]
    labels: *labels
    seeds: {quick: 1, paper: 10}
    budget:
      seconds: {quick: 6, paper: 60}
    claims:
      - {text: A floor under the penalty for overload helps., variant: sisr, than: sisr-no-floor}
      - {text: The savings start helps., variant: sisr, than: sisr-no-savings}
      - {text: A hotter start helps on long routes., variant: sisr, than: sisr-no-long-routes}
      - {text: Several strings from one long route help., variant: sisr, than: sisr-one-string}

  sisr-ablation-split:
    title: What the additions for split deliveries are worth
    scales: [quick, paper]
    # None is in a panel. The smallest and those with the lightest demands are left out.
    instances: [
      SD11, SD12, SD13, SD14, SD18, SD19, S51D2, S51D3, S51D5, S76D3, S101D2, p01_1030, p01_1050,
      p01_1090, p01_3070, p01_7090, p02_1030, p02_1050, p02_1090, p02_7090, p03_1030, p03_1090,
      p03_3070, p03_7090, p04_1030, p05_3070, p11_1030, p11_1050, eilA76, eilA101, eilC76, eilD76]
    variants: [sisr, sisr-no-shortcuts, sisr-sd-no-overload, sisr-no-fee, sisr-no-population]
    labels: *labels
    published: []
    seeds: {quick: 3, paper: 10}
    budget:
      seconds: {quick: 3, paper: 60}
    claims:
      - {text: Passing customers on the way helps., variant: sisr, than: sisr-no-shortcuts}
      - {text: Overloading at a penalty helps., variant: sisr, than: sisr-sd-no-overload}
      - {text: A fee that gathers room helps., variant: sisr, than: sisr-no-fee}
      - {text: A population helps., variant: sisr, than: sisr-no-population}

  sisr-ablation-tours:
    title: What the additions for pickup-and-delivery tours are worth
    scales: [quick, paper]
    # These are in no panel, and were not tuned on.
    instances: [
      X-n134-k13A, X-n162-k11C, X-n181-k23B, X-n219-k73A, X-n233-k16C, X-n256-k16B, X-n289-k60A,
      X-n313-k71C, X-n359-k29B, X-n439-k37A, X-n480-k70C, X-n573-k30B, X-n685-k75A, X-n783-k48C]
    variants: [sisr, sisr-no-reconnection, sisr-no-population]
    labels: *labels
    published: []
    seeds: {quick: 3, paper: 10}
    budget:
      seconds: {quick: 3, paper: 60}
    claims:
      - {text: Moving long stretches helps., variant: sisr, than: sisr-no-reconnection}
      - {text: A population helps., variant: sisr, than: sisr-no-population}
