"""`--run GESTURE=COMMAND`. The shell gets the command as typed, and nothing from the port."""

import os
import subprocess
from collections.abc import Collection, Sequence

from wristspot.trainer.errors import InputError

from .node import Sighting

MOST_RUNNING = 16
_STDERR = 2


class Actions:
    def __init__(self, rules: Sequence[str], gestures: Collection[str]) -> None:
        self._rules = [_split(rule, gestures) for rule in rules]
        self._running: list[tuple[str, subprocess.Popen[bytes]]] = []

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def start(self, event: Sighting) -> list[str]:
        """Starts the event's commands without waiting for them. Returns what went wrong."""
        problems = []
        for gesture, command in self._rules:
            if gesture != event.label:
                continue
            if len(self._running) >= MOST_RUNNING:
                problems.append(f"`{command}` skipped: {MOST_RUNNING} commands are still running")
                continue
            environment = os.environ | {
                "WRISTSPOT_GESTURE": gesture,
                "WRISTSPOT_SCORE": str(event.score),
                "WRISTSPOT_SECONDS": f"{event.end_s - event.start_s:.3f}",
            }
            try:
                # Its output goes to stderr, so that stdout holds nothing but events.
                process = subprocess.Popen(
                    command, shell=True, env=environment, stdin=subprocess.DEVNULL, stdout=_STDERR
                )
                self._running.append((command, process))
            except OSError as error:
                problems.append(f"`{command}` could not start: {error.strerror}")
        return problems

    def reap(self) -> list[str]:
        """Forgets the commands that have ended. Returns what went wrong."""
        ended = [entry for entry in self._running if entry[1].poll() is not None]
        self._running = [entry for entry in self._running if entry not in ended]
        return [
            f"`{command}` failed with status {process.returncode}"
            for command, process in ended
            if process.returncode
        ]


def _split(rule: str, gestures: Collection[str]) -> tuple[str, str]:
    """Both a name and a command may hold "=", so the longest name that fits decides."""
    fitting = [gesture for gesture in gestures if rule.startswith(f"{gesture}=")]
    if not fitting:
        raise InputError(
            f"--run {rule}: the node has no gesture {rule.partition('=')[0]}. "
            f"It knows: {', '.join(gestures) or 'none'}."
        )
    gesture = max(fitting, key=len)
    return gesture, rule[len(gesture) + 1 :]
