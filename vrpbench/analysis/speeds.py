"""How far a comparison of two variants of one solver is one of their speeds."""

from statistics import geometric_mean

from vrpbench.text_format import counted

from .results import Outcome, Results, mean

_NOTABLE_RATIO = 1.2
_WHOLE_TIME = 0.9  # of a limit


def _used_its_time(run: Outcome) -> bool:
    """Tell whether a time limit ended the run, so that its iterations measure its speed."""
    return run.share_of_time >= _WHOLE_TIME


def on_speeds(results: Results, variant: str, other: str) -> list[str]:
    """Say if one of the two makes far more iterations in its time, or ends none in some runs."""
    runs = {
        name: [run for case in results.cases for run in results.solved(case, name)]
        for name in (variant, other)
    }
    both = [*runs[variant], *runs[other]]
    is_one_solver = len({run.solver for run in both}) == 1
    if not (is_one_solver and any(run.iterations and _used_its_time(run) for run in both)):
        return []
    sentences = []
    ratios = []
    for case in results.cases:
        first, second = (mean(r.iterations for r in results.solved(case, name)) for name in runs)
        if first and second:
            ratios.append(first / second)
    ratio = geometric_mean(ratios) if ratios else 1
    if max(ratio, 1 / ratio) > _NOTABLE_RATIO:
        fast, slow = map(results.label, (variant, other) if ratio > 1 else (other, variant))
        times = max(ratio, 1 / ratio)
        sentences.append(f"{fast} makes {times:.1f} times as many iterations as {slow}.")
    for name, own in runs.items():
        if idle := sum(run.iterations == 0 for run in own):
            of_all = f"{idle} of {counted(len(own), 'run')}"
            sentences.append(f"{results.label(name)} ends no iteration in {of_all}.")
    return sentences
