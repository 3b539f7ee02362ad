"""PlatformIO runs this under SCons: the tools, the stock platform's flags, and the targets."""

from typing import Any

from platformio.public import list_serial_ports
from SCons.Script import AlwaysBuild, Default, DefaultEnvironment  # type: ignore[import-untyped]


def prepare_port(target: Any, source: Any, env: Any) -> None:
    """avrdude resets a UART board by itself; a USB board needs a touch at 1200 baud."""
    if not env.WhereIs("avrdude"):
        raise SystemExit("Uploading needs avrdude. On Debian: sudo apt-get install avrdude")
    env.AutodetectUploadPort()
    if env.BoardConfig().get("upload.use_1200bps_touch", False):
        ports = list_serial_ports()
        env.TouchSerialPort("$UPLOAD_PORT", 1200)
        env.Replace(UPLOAD_PORT=env.WaitForNewSerialPort(ports))


env = DefaultEnvironment()
env.Replace(
    AR="avr-gcc-ar",
    ARFLAGS=["rc"],
    AS="avr-as",
    CC="avr-gcc",
    CXX="avr-g++",
    RANLIB="avr-gcc-ranlib",
    PROGNAME="firmware",
    PROGSUFFIX=".elf",
    SIZETOOL="avr-size",
    SIZECHECKCMD="$SIZETOOL -A -d $SOURCES",
    SIZEPROGREGEXP=r"^\.(?:text|data)\s+(\d+)",
    SIZEDATAREGEXP=r"^\.(?:data|bss|noinit)\s+(\d+)",
)
for_chip = ["-mmcu=$BOARD_MCU"]
env.Append(
    ASFLAGS=for_chip,
    ASPPFLAGS=["-x", "assembler-with-cpp"],
    CCFLAGS=[*for_chip, "-Os", "-Wall", "-flto", "-ffunction-sections", "-fdata-sections"],
    CFLAGS=["-std=gnu11", "-fno-fat-lto-objects"],
    CXXFLAGS=["-std=gnu++11", "-fno-exceptions", "-fno-threadsafe-statics", "-fpermissive"],
    CPPDEFINES=[("F_CPU", "$BOARD_F_CPU")],
    LINKFLAGS=[*for_chip, "-Os", "-flto", "-fuse-linker-plugin", "-Wl,--gc-sections"],
    LIBS=["m"],
)

program = env.BuildProgram()
image = env.Command(
    "$BUILD_DIR/${PROGNAME}.hex",
    program,
    env.VerboseAction("avr-objcopy -O ihex -R .eeprom $SOURCE $TARGET", "Building $TARGET"),
)
env.Depends(image, "checkprogsize")
Default(env.Alias("buildprog", image))

upload = [
    env.VerboseAction(prepare_port, "Looking for upload port..."),
    env.VerboseAction(
        'avrdude -p $BOARD_MCU -c $UPLOAD_PROTOCOL -b $UPLOAD_SPEED -P "$UPLOAD_PORT" -D '
        "-U flash:w:$SOURCE:i",
        "Uploading $SOURCE",
    ),
]
AlwaysBuild(env.Alias("upload", image, upload))
