"""A package for each paper, the scorecard of all four, and comparisons of their methods."""
