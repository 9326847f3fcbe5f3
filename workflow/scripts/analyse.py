from vrpbench.workflow import jobs

jobs.perform(jobs.analyse, globals()["snakemake"])
