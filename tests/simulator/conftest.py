import functools
from dataclasses import dataclass
from pathlib import Path

import pytest
from support.simulated_nodes import PRO_MINI, channels_of, write_quick_project

from wristspot.host_tools.simulator.image import build_image
from wristspot.trainer.model import Model
from wristspot.trainer.synthetic import synthetic_recording


@dataclass(frozen=True, eq=False)
class TrainedProject:
    folder: Path
    model: Model

    @functools.cache  # noqa: B019 (projects live as long as the session)
    def image(self, board=PRO_MINI):
        return build_image(self.folder, board)


@pytest.fixture(scope="session")
def projects(tmp_path_factory):
    """`projects(sensors, imu, mount)`: each is trained once, and built once for each board."""

    @functools.cache
    def project(sensors, imu, mount):
        folder = tmp_path_factory.mktemp(f"my {imu} {sensors}")
        recording = synthetic_recording(1, 3, channels=channels_of(sensors))
        return TrainedProject(folder, write_quick_project(folder, recording, imu=imu, mount=mount))

    return lambda sensors="a", imu="lsm9ds0", mount="x,y,z": project(sensors, imu, mount)
