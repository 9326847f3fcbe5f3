from vrpbench.workflow import jobs

jobs.perform(jobs.redraw, globals()["snakemake"])
