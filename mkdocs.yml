site_name: vrpbench
site_description: A reproducible benchmarking harness for vehicle routing
use_directory_urls: false
hooks: [manual/site_files.py]
plugins: [search]
theme:
  name: readthedocs
  highlightjs: false # It would be loaded from another site.
extra_css: [docs/site.css]
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /results/

nav:
  - Overview: README.md
  - Getting started:
      - docs/first-study.md
      - docs/duels.md
      - docs/to-a-paper.md
      - docs/glossary.md
  - Studies:
      - docs/experiments.md
      - docs/progress.md
      - docs/tuning.md
      - docs/statistics.md
      - docs/manuscript.md
      - docs/published.md
      - docs/compare.md
      - docs/cluster.md
      - docs/faults.md
  - Instances:
      - docs/instances.md
      - docs/file-formats.md
      - docs/time-windows.md
      - docs/downloads.md
  - Your solver:
      - docs/own-solver.md
      - docs/programs.md
      - docs/runs.md
  - Our solvers:
      - docs/sisr.md
      - docs/alkaid.md
      - docs/ils-sp.md
      - docs/pickup-delivery.md
      - docs/drones.md
      - docs/several-depots.md
      - docs/peers.md
  - Results:
      - docs/benchmarks.md
      - docs/papers.md
      - Tables and runs: results/published/README.md
  - Reference:
      - docs/commands.md
      - docs/config.md
      - docs/python.md
      - docs/references.md
      - docs/contributing.md
