"""Filling the templates in reports/."""

from base64 import b64encode
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from surveillance.layout import TEMPLATES
from surveillance.reporting import wording


def data_uri(content: bytes | str, media_type: str = "image/png") -> str:
    """A picture or a download inside the page, so that the page needs no other file."""
    return f"data:{media_type};base64,{b64encode(content.encode() if isinstance(content, str) else content).decode()}"


_templates = Environment(
    loader=FileSystemLoader(TEMPLATES),
    autoescape=lambda name: not (name or "").endswith(".txt.j2"),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_templates.filters.update(
    data_uri=data_uri,
    day=wording.day,
    listed=wording.listed,
    number=wording.number,
    one_line=wording.one_line,
    p_value=wording.p_value,
    percent=wording.percent,
    plural=wording.plural,
)


def render(template: str, /, **context: Any) -> str:
    return _templates.get_template(template).render(context)
