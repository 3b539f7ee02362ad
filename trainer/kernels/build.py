"""Compiles the training kernels into the module `_kernels`; setup.py runs this."""

import re
import sys
from pathlib import Path

from cffi import FFI

FOLDER = Path("trainer/kernels")

builder = FFI()
builder.cdef(re.sub(r"(?m)^#(?!define \w+ ).*$", "", (FOLDER / "kernels.h").read_text()))
builder.set_source(
    "wristspot.trainer.kernels._kernels",
    "".join(f'#include "{path.name}"\n' for path in sorted(FOLDER.glob("*.c"))),
    include_dirs=[str(FOLDER)],
    depends=[str(path) for path in sorted(FOLDER.glob("*.[ch]"))],
    # Without fused multiply-adds, every processor rounds alike.
    extra_compile_args=(
        [] if sys.platform == "win32" else ["-O3", "-ffp-contract=off", "-fno-trapping-math"]
    ),
)
