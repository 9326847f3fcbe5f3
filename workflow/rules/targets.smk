rule all:
    """Every experiment, with runs.csv and report.html."""
    default_target: True
    input:
        plan.everything(study.experiments),
        rules.vrpbench_report.output,


rule data:
    """Download the instances."""
    input:
        plan.all_downloads,


rule runs:
    """Solve, and analyse nothing."""
    input:
        plan.all_runs(study.experiments),


rule tune:
    """Write the tuned variants."""
    input:
        plan.tuned(study.tunings),
