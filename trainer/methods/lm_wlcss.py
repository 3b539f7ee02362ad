"""LM-WLCSS with SearchMax (Roggen et al., EWSN 2015), for the node.

One channel is matched raw, as in the paper. With more, a template is a string of centroids.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from ...firmware.harness import Centroid, Core, FeatureKind, Framing, Rule, Tables, Template
from ...firmware.harness.tables import MAX_CENTROIDS
from ..metrics import score
from ..model import NodeSpotter
from ..problem import Problem
from ..validation import stream_timeline
from .wlcss_material import Material, choose_framing, gather
from .wlcss_recipe import (
    CENTROIDS,
    SIGMAS,
    best_scores,
    elect,
    find_centres,
    mean_less_sigmas,
    quantise,
)

SPOTTER = NodeSpotter

#: For centroids: means over 6 samples with an overlap of 3, as in WLCSS.
_HOP = 3

#: The paper leaves these to its user. They are shares of the mean distance between elements.
_TOLERANCES = (0.15, 0.3, 0.45)
_REWARDS = (0.25, 1.0)

#: Distances are scaled down to this mean or less, so that few reach the end of their byte.
_MEAN_DISTANCE = 100


def train(problem: Problem) -> NodeSpotter:
    is_raw = len(problem.sampling.channels) == 1
    kind, hop = (FeatureKind.NEWEST, 1) if is_raw else (FeatureKind.LEVEL, _HOP)
    material = gather(problem, *choose_framing(problem, kind, hop, _outline))

    def merit(spotter: NodeSpotter) -> float:
        result = score([stream_timeline(spotter, s, problem.gestures) for s in problem.streams])
        return result.kappa if problem.ongoing else result.f1 + result.kappa / 10

    return max(_candidates(material, _elect(material, is_raw, problem.seed)), key=merit)


def _elect(material: Material, is_raw: bool, seed: int) -> Tables:
    """Tables with each gesture's medoid, and a centroid for each different element."""
    centres = find_centres(material.frames, CENTROIDS, seed)
    medoids = []
    for instances, room in zip(material.instances, material.rooms, strict=True):
        strings = [quantise(material.frames[instance], centres) for instance in instances]
        index = elect(strings, room)
        medoid = material.frames[instances[index]] if is_raw else centres[list(strings[index])]
        medoids.append(medoid[:room])
    used = np.unique(np.concatenate(medoids), axis=0)
    window = max(material.hold // 2, 1)
    return Tables(
        Rule.LM_WLCSS,
        material.framing,
        tuple(Centroid(tuple(centre), (1,) * len(centre)) for centre in used.tolist()),
        tuple(Template(g, 0, 1, quantise(medoid, used)) for g, medoid in enumerate(medoids)),
        hold=max(material.hold, window + 1),
        window=window,
    )


def _candidates(material: Material, tables: Tables) -> Iterator[NodeSpotter]:
    centres = np.array([centroid.centre for centroid in tables.centroids])
    shares = np.bincount(tables.elements) / len(tables.elements)
    distance = float(shares @ np.abs(centres[:, None] - centres).sum(axis=2) @ shares)
    shift = math.ceil(math.log2(max(distance / _MEAN_DISTANCE, 1)))
    distance /= 2**shift
    for tolerance, reward in product(_TOLERANCES, _REWARDS):
        rule = replace(
            tables,
            distance_shift=shift,
            tolerance=round(tolerance * distance),
            reward=max(round(reward * distance), 1),
        )
        core = Core(rule)
        margins = np.concatenate([core.margins(samples) for samples in material.samples])
        scores = [best_scores(margins[:, g], each) for g, each in enumerate(material.instances)]
        for sigmas in SIGMAS[1:]:
            templates = tuple(
                replace(template, threshold=mean_less_sigmas(scores[template.gesture], sigmas))
                for template in rule.templates
            )
            yield NodeSpotter(replace(rule, templates=templates))


def _outline(framing: Framing, templates: tuple[Template, ...]) -> Tables:
    width = len(framing.features)
    levels = min(sum(len(template.elements) for template in templates), MAX_CENTROIDS)
    centroids = (Centroid((0,) * width, (1,) * width),) * (levels if width == 1 else CENTROIDS)
    return Tables(Rule.LM_WLCSS, framing, centroids, templates)
