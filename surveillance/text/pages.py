"""Filling the templates in reports/."""

from base64 import b64encode
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from surveillance.core import formats
from surveillance.core.language import current_language
from surveillance.core.layout import TEMPLATES
from surveillance.core.messages import say, say_count


def data_uri(content: bytes | str, media_type: str = "image/png") -> str:
    """A picture or a download inside the page, so that the page needs no other file."""
    if isinstance(content, str):
        content = content.encode()
    return f"data:{media_type};base64,{b64encode(content).decode()}"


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
    capitalised=formats.capitalised,
    day=formats.day,
    listed=formats.listed,
    number=formats.number,
    one_line=formats.one_line,
    p_value=formats.p_value,
    percent=formats.percent,
)
_templates.globals.update(say=say, say_count=say_count, language=current_language)


def render(template: str, /, **context: Any) -> str:
    return _templates.get_template(template).render(context)
