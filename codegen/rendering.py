"""The one jinja2 environment behind every generated file."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .sensor_header import sensor_context


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["sensor_context"] = sensor_context
    return environment


def render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(**context)
