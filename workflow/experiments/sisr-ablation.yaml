variants:
  sisr-no-overload: {solver: sisr, params: {feasible_share: 1}}
  sisr-no-floor: {solver: sisr, params: {price_floor: 0}}
  sisr-no-tails: {solver: sisr, params: {tail_rate: 0}}
  sisr-no-savings: {solver: sisr, params: {savings: false}}
  sisr-all-routes: {solver: sisr, params: {liked_routes: 256}}
  sisr-no-shortcuts: {solver: sisr, params: {shortcuts: false}}
  sisr-no-shifts: {solver: sisr, params: {shift_rate: 0}}
  sisr-sd-no-overload: {solver: sisr, params: {sd_feasible_share: 1}}

experiments:
  sisr-ablation:
    title: What each addition to string removals is worth
    description: >-
      sisr against itself without each part that it adds to the search of Christiaens and
      Vanden Berghe (2020). This is our ablation, and no experiment of that paper.
    also: {demo: [], quick: &also [sisr-ablation-split], paper: *also}
    instances: # in no panel, and not tuned on
      demo: [generated/cvrp-*]
      quick: [X-n153-k22, X-n190-k8, X-n237-k14, X-n289-k60, X-n336-k84, X-n393-k38, X-n449-k29,
              X-n561-k42, X-n670-k130, X-n801-k40, X-n957-k87, Leuven1]
      paper: ["cvrp-x/X-n[5689]*", cvrp-xxl]
    variants: [sisr, sisr-no-overload, sisr-no-floor, sisr-no-tails, sisr-no-savings,
               sisr-all-routes]
    seeds: {demo: 1, quick: 4, paper: 10}
    budget:
      seconds: {demo: 0.2, quick: 3, paper: 60}
    claims:
      - {text: Overloading at a price helps., variant: sisr, than: sisr-no-overload}
      - {text: A floor under that price helps., variant: sisr, than: sisr-no-floor}
      - {text: Trading tails helps., variant: sisr, than: sisr-no-tails}
      - {text: The savings start helps., variant: sisr, than: sisr-no-savings}
      - {text: Trying only a customer's cheapest routes helps., variant: sisr, than: sisr-all-routes}

  sisr-ablation-split:
    title: What the additions for split deliveries are worth
    scales: [quick, paper]
    instances: [SD11, SD14, SD19, S51D5, S76D3, S101D2, eilA101, p01_1090, p02_1050, p03_3070,
                p04_1030, p05_3070] # in no panel, and not tuned on
    variants: [sisr, sisr-no-shortcuts, sisr-no-shifts, sisr-sd-no-overload]
    published: []
    seeds: {quick: 4, paper: 10}
    budget:
      seconds: {quick: 3, paper: 60}
    claims:
      - {text: Passing customers on the way helps., variant: sisr, than: sisr-no-shortcuts}
      - {text: Shifting loads helps., variant: sisr, than: sisr-no-shifts}
      - {text: Overloading at a price helps., variant: sisr, than: sisr-sd-no-overload}
