# snakemake --cores 16 all --configfile benchmarks/split-delivery.yaml
scale: quick
experiments:
  split-delivery-panel:
    title: AlkaidSD against its authors' program
    instances: [SD10, SD16, SD21, S51D4, S76D2, S101D5, p02_3070, p04_1090, p05_1050, p05_7090,
                p11_3070, eilB101]
    variants: [peer-alkaid, alkaid]
    seeds: 5
    budget: {seconds: 10}
