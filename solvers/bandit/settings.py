"""The options of one run. `fmin` documents them and holds their defaults."""

from dataclasses import dataclass
from typing import Literal

Inner = Literal["cmaes", "spso2011", "acor"]
Policy = Literal["rank", "ucb", "poker", "round-robin"]
Clustering = Literal["hills", "k-means"]
Projection = Literal["fitted", "box", "none"]


@dataclass(frozen=True)
class Settings:
    inner: Inner
    policy: Policy
    clustering: Clustering
    projection: Projection
    population: int | None
    max_arms: int
    neighbours: int | None
    significance: float
    margin: float
    fit_gap: int
    fit_runs: int
    fit_iterations: int
    fit_step: float
    fit_samples: int
    reconstruction: float
