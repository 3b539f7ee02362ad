"""The boards that a project can be built for, by their PlatformIO ids."""

from dataclasses import dataclass

from ..trainer.errors import InputError


@dataclass(frozen=True)
class Board:
    """`flash_bytes` is what the bootloader leaves. `built` and `simulated` say what CI does."""

    id: str
    title: str
    platform: str
    clock_mhz: int
    ram_bytes: int
    flash_bytes: int
    built: bool = False
    simulated: bool = False
    build_flags: tuple[str, ...] = ()

    @property
    def is_avr(self) -> bool:
        return self.platform == "atmelavr"


#: Only a bootloader that switches the watchdog off survives a watchdog reset.
_RESET = ("-DWRISTSPOT_WATCHDOG_RESET",)

BOARDS = {
    board.id: board
    for board in (
        Board("flora8", "Adafruit Flora", "atmelavr", 8, 2560, 28672, True, False, _RESET),
        Board("pro8MHzatmega328", "Pro Mini 3.3 V", "atmelavr", 8, 2048, 30720, True, True),
        Board("uno", "Arduino Uno", "atmelavr", 16, 2048, 32256, True, True, _RESET),
        Board("adafruit_feather_m0", "Adafruit Feather M0", "atmelsam", 48, 32768, 253952),
        Board("nano33ble", "Arduino Nano 33 BLE", "nordicnrf52", 64, 262144, 983040),
        Board("esp32dev", "ESP32", "espressif32", 240, 327680, 1310720),
    )
}
DEFAULT_BOARD = "flora8"


def find_board(board_id: str) -> Board:
    if board_id not in BOARDS:
        raise InputError(f"The board {board_id!r} is not known. Choose from {', '.join(BOARDS)}.")
    return BOARDS[board_id]
