# snakemake --cores 16 all --configfile benchmarks/pickup-delivery.yaml
scale: quick
experiments:
  pickup-delivery-panel:
    title: HGS and RR-fast against their authors' programs
    instances: [X-n101-k25A, X-n157-k13B, X-n200-k36C, X-n251-k28A, X-n303-k21B, X-n401-k29C,
                X-n701-k44A, X-n1001-k43C]
    variants: [peer-pdp-hgs, pdp-hgs, peer-pdp-rr, pdp-rr]
    published: []
    seeds: 5
    budget: {seconds: 20}
    claims:
      - {text: Our HGS beats the authors' at equal time., variant: pdp-hgs, than: peer-pdp-hgs}
      - {text: Our RR-fast beats the authors' at equal time., variant: pdp-rr, than: peer-pdp-rr}
