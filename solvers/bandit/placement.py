"""Where an arm's region goes: at the start (section 6.3), and when the arm has shifted."""

from collections.abc import Sequence

import numpy as np

from ...suites.objective import Array
from .._stepper import Box
from .fitting import fitted
from .region import Region
from .settings import Settings

FAR = 1e100  # an unbounded search goes no further, so that squares stay finite


class Placement:
    """Regions for clusters of points, which are sorted best first."""

    def __init__(self, domain: Box, settings: Settings, rng: np.random.Generator) -> None:
        self.whole = Region.of(domain)
        self._domain, self._settings, self._rng = domain, settings, rng

    def first(self, clusters: Sequence[Array]) -> list[Region]:
        """Tight boxes, fitted one by one."""
        boxes = [bounding_box(points, 0, self._domain) for points in clusters]
        regions = [Region.of(box) for box in boxes]
        for k, (box, points) in enumerate(zip(boxes, clusters, strict=True)):
            regions[k] = self._fitted(box, points, regions[:k] + regions[k + 1 :])
        return regions

    def later(
        self, points: Array, travel: Array | float, others: Sequence[Region], fit: bool
    ) -> Region:
        """A box with room for the solver to move in. With `fit`, the ES goes on from it.

        A population that presses against a wall has no spread there, so its `travel` counts too.
        """
        room = self._settings.margin * (np.ptp(points, axis=0) + 2 * travel)
        box = bounding_box(points, room, self._domain)
        return self._fitted(box, points, others) if fit else Region.of(box)

    def _fitted(self, box: Box, points: Array, others: Sequence[Region]) -> Region:
        if self._settings.projection != "fitted":
            return Region.of(box)
        return fitted(box, points, others, self._domain, self._settings, self._rng)


def bounding_box(points: Array, room: Array | float, domain: Box) -> Box:
    """Widened by `room` at each end, cut to the domain, and never flat."""
    lower, upper = points.min(axis=0).clip(-FAR, FAR), points.max(axis=0).clip(-FAR, FAR)
    sides, width = upper - lower, domain.width
    least = np.maximum(1e-6 * (sides / width).max() * width, 1e-12 * (width + np.abs(upper)))
    room = np.maximum(room, least - sides)
    return Box(domain.clip(lower - room), domain.clip(upper + room))
