"""What train-node prints."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path

from wristspot.codegen.footprint import Footprint
from wristspot.trainer.recording import Recording
from wristspot.trainer.training import Training

from ..terminal import say


def show_blank(folder: Path, as_json: bool) -> None:
    if as_json:
        say(json.dumps({"output": str(folder)}))
    else:
        say(f"Wrote a node without a model. Flash it with: pio run -d {folder} -t upload")


def show_training(
    training: Training,
    recordings: Sequence[Recording],
    held_out: Sequence[Recording],
    needs: Footprint | None,
    folder: Path,
    as_json: bool,
) -> None:
    estimate = training.estimate
    if as_json:
        say(json.dumps({"output": str(folder), "estimate": asdict(estimate)}))
    else:
        say(f"F1 {estimate.f1:.3f}, {estimate.false_per_hour:.1f} false events an hour (held out)")
