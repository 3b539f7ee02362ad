"""A simulated board in real time, behind a pseudo-terminal that acts as its serial adapter."""

import contextlib
import os
import select
import time
import tty
from collections.abc import Callable
from types import TracebackType
from typing import Self

from .board import SimulatedBoard

_STEP_S = 0.002
#: After the machine has been busy, running flat out to catch up would time a bootloader out.
_MOST_CATCHING_UP_S = 0.02
_READ_BYTES = 4096


class ServedBoard:
    """Opening `port` resets the board into its bootloader, as DTR does on a real one."""

    def __init__(self, board: SimulatedBoard, speed: float = 1.0) -> None:
        self._board = board
        self._speed = speed
        self._master, slave = os.openpty()
        tty.setraw(slave)
        self.port = os.ttyname(slave)
        os.close(slave)
        os.set_blocking(self._master, False)
        self._poll = select.poll()
        self._poll.register(self._master, select.POLLIN)
        self._is_open = False
        self._unsent = b""

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        os.close(self._master)

    def serve(self, should_stop: Callable[[], bool]) -> None:
        last = time.monotonic()
        while not should_stop():
            self._listen()
            now = time.monotonic()
            # Nobody could tell what the board does meanwhile, as the next opening resets it.
            if self._is_open:
                self._advance(min(now - last, _MOST_CATCHING_UP_S))
            last = now
            time.sleep(max(0.0, now + _STEP_S - time.monotonic()))

    def _listen(self) -> None:
        flags = dict(self._poll.poll(0)).get(self._master, 0)
        was_open, self._is_open = self._is_open, not flags & select.POLLHUP
        if self._is_open and not was_open:
            self._board.reset()
            self._unsent = b""
        if flags & select.POLLIN and not self._unsent:
            # The port can close between the poll and the read.
            with contextlib.suppress(OSError):
                self._unsent = os.read(self._master, _READ_BYTES)
        self._unsent = self._unsent[self._board.send(self._unsent) :]

    def _advance(self, real_s: float) -> None:
        # avrdude keeps real time, so the bootloader has to.
        speed = 1.0 if self._board.meters.in_bootloader else self._speed
        output = self._board.run(real_s * speed)
        if output:
            # Like a serial adapter, it drops what a host that has stopped reading has no room for.
            with contextlib.suppress(OSError):
                os.write(self._master, output)
