"""From a search space and training instances to a tuned variant."""
