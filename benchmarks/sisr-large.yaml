# snakemake --cores 16 all --configfile benchmarks/sisr-large.yaml
scale: quick
experiments:
  sisr-xl:
    title: sisr against AILS-II on 1,000 to 9,000 customers
    instances: [XL-n1234-k55, XL-n1701-k562, XL-n2168-k138, XL-n2634-k17, XL-n3101-k311,
                XL-n3721-k77, XL-n4635-k790, XL-n5774-k290, XL-n6884-k148, XL-n9160-k379]
    variants: [sisr, peer-ails]
    budget: {seconds: 60}
  sisr-30-s:
    title: sisr from 1,000 to 20,000 customers
    instances: [X-n1001-k43, Flanders1]
    variants: [sisr]
    seeds: 2
    budget: {seconds: 30}
