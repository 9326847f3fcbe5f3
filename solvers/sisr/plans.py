"""How the population of each kind of problem spends its budget."""

from .evolution import Plan, Temperatures

# Founders that share a half-cooled origin stay alike, and so their children have short seams.
FLEET = Plan(
    start=0.28,
    growth=2,
    least_founders=4,
    founding_share=0.5,
    founding=Temperatures(0.85, 0.15),
    education=Temperatures(0.22, 0.05),
    iterations_per_seed=26,
)

SPLIT_DELIVERIES = Plan(
    start=0.04,
    growth=2,
    least_founders=3,
    founding_share=0.55,
    founding=Temperatures(0.5, 0.025),
    education=Temperatures(0.3, 0.03),
    iterations_per_seed=75,
)

# A founder only has to find an outline, which it does while hot. The children cool it.
TOUR = Plan(
    start=0.03,
    growth=1,
    least_founders=4,
    founding_share=0.35,
    founding=Temperatures(4.0, 0.85),
    education=Temperatures(0.55, 0.08),
    iterations_per_seed=13,
)

RICH = Plan(
    start=0.4,
    growth=2,
    least_founders=5,
    founding_share=0.5,
    founding=Temperatures(1.5, 0.15),
    education=Temperatures(0.25, 0.05),
    iterations_per_seed=22,
)

# Windows leave few feasible moves, so many short annealings beat a few long ones.
TIME_WINDOWS = Plan(
    start=0.01,
    growth=2,
    least_founders=22,
    founding_share=0.18,
    founding=Temperatures(4.5, 0.12),
    education=Temperatures(0.7, 0.14),
    iterations_per_seed=22,
)
