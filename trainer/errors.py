"""The two failures that reach users as a message and not as a traceback."""


class InputError(Exception):
    """Bad input or usage (exit status 2). The message names the file, line, cause and remedy."""


class ToolError(Exception):
    """A compiler, port or other part of the machine failed (exit status 1)."""
