"""What the core takes on an 8-bit AVR, from the size of its model alone."""

import math
from dataclasses import dataclass

from ..firmware.harness import Rule, Tables


@dataclass(frozen=True)
class Cost:
    ram_bytes: float
    flash_bytes: float
    cycles_per_second: float

    def fits(self, budget: "Cost") -> bool:
        return (
            self.ram_bytes <= budget.ram_bytes
            and self.flash_bytes <= budget.flash_bytes
            and self.cycles_per_second <= budget.cycles_per_second
        )


UNLIMITED = Cost(math.inf, math.inf, math.inf)


@dataclass(frozen=True)
class Shape:
    """The counts that decide a model's cost. They are known before it is trained."""

    rule: Rule
    channels: int
    hop: int
    features: int
    centroids: int
    templates: int
    cells: int
    activities: int


def shape_of(tables: Tables) -> Shape:
    return Shape(
        tables.rule,
        tables.framing.channel_count,
        tables.framing.hop,
        len(tables.framing.features),
        len(tables.centroids),
        len(tables.templates),
        len(tables.elements),
        len(tables.activities),
    )


def core_cost(shape: Shape, rate_hz: float) -> Cost:
    graded = shape.rule is Rule.GRADED
    ram = 40 + 18 * shape.channels + shape.features + shape.centroids
    ram += 2 * shape.cells if graded else 3 * shape.cells + 5 * shape.templates
    flash = 2200 + 7 * shape.features + shape.centroids * (2 * shape.features + 1)
    flash += shape.cells + 5 * shape.templates
    per_frame = 250 * shape.features + shape.centroids * (25 * shape.features + 40)
    per_frame += (45 if graded else 110) * shape.cells + 80 * shape.templates
    if shape.activities:
        ram += 11 + 4 * shape.activities
        flash += 700 + 4 * shape.activities
        per_frame += 150 * shape.activities
    return Cost(ram, flash, rate_hz * (60 + 70 * shape.channels + per_frame / shape.hop))
