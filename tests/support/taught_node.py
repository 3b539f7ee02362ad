"""Firmware built with teaching, on a simulated board, and a person who demonstrates to it."""

import numpy as np

from wristspot.codegen.project import project_files
from wristspot.host_tools.link.decoder import Decoder, Description
from wristspot.host_tools.link.messages import Done, Lesson, Refused, Spotted
from wristspot.host_tools.simulator.board import SimulatedBoard
from wristspot.host_tools.simulator.image import build_image
from wristspot.trainer.files import write_files

BOARD = "pro8MHzatmega328"
_STEP_S = 0.1


def build_teachable(folder, sampling, header=None, board=BOARD):
    files = project_files(header, sampling, board)
    files["platformio.ini"] = files["platformio.ini"].replace(
        "\nbuild_flags =", "\nbuild_flags = -DWRISTSPOT_TEACH", 1
    )
    write_files({folder / path: text for path, text in files.items()})
    return build_image(folder, board)


def held(pose, seconds, rate_hz):
    """A still wrist, with the noise that tells a live sensor from a frozen one."""
    noise = np.random.default_rng(0).normal(0, 0.004, (round(seconds * rate_hz), len(pose)))
    return pose + noise


def demonstrations(clips, rate_hz):
    """The clips in a row, with the rests that the node asks for, from its start to its save."""
    parts = [
        part
        for clip in clips
        for part in (held(clip[0], 3.5, rate_hz), clip, held(clip[-1], 1.5, rate_hz))
    ]
    return np.vstack([*parts, held(clips[-1][-1], 2, rate_hz)])


class TaughtNode:
    """Motion is (samples, 3) in g. Each `start` resets the board, which the EEPROM outlasts."""

    def __init__(self, image, imu):
        self.board = SimulatedBoard(image, imu)
        self.heard = []

    def start(self, motion, rate_hz):
        """Returns the names of the gestures that the node knows."""
        rows = np.random.default_rng(0).normal(0, 0.3, (len(motion), 9)).astype(np.float32)
        rows[:, :3] = motion
        self.board.reset()
        self.board.play(rows, rate_hz)
        self._decoder, self.heard = Decoder(), []
        self._deadline_s = self.board.time_s + len(rows) / rate_hz + 10
        return self.wait_for(Description).gestures

    def ask(self, command):
        self.board.send(f"\n{command}\n".encode())
        return self.wait_for(Done | Refused)

    def wait_for(self, kind, seconds=30):
        for _ in range(round(seconds / _STEP_S)):
            if found := [item for item in self.step() if isinstance(item, kind)]:
                return found[0]
        raise AssertionError(f"no {kind} among {self.heard[-5:]}")

    def step(self):
        news = self._decoder.feed(self.board.run(_STEP_S))
        self.heard += news
        return news

    def finish(self):
        while not self.board.finished_playing:
            assert self.board.time_s < self._deadline_s, f"not reading its IMU: {self.heard[-3:]}"
            self.step()
        self.ask("flush")

    def teach(self, name, clips, rate_hz):
        """Returns the lesson's steps."""
        self.start(demonstrations(clips, rate_hz), rate_hz)
        assert self.ask(f"teach {len(clips)} {name}") == Done("teach")
        self.finish()
        return [item.step for item in self.heard if isinstance(item, Lesson)]

    def spot(self, motion, rate_hz):
        self.start(motion, rate_hz)
        self.finish()
        return [item for item in self.heard if isinstance(item, Spotted)]
