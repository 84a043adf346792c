"""Writes the template that a translation starts from: python -m tests.catalogue"""

import ast
from datetime import datetime
from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment, nodes

from surveillance.core.language import CATALOGUES

ROOT = Path(__file__).parents[1]
TEMPLATE = CATALOGUES / "messages.pot"

# For each function that takes words: whether a code comes first, and how many forms of the English follow.
SPEAKERS = {"Message": (1, 1), "Counted": (1, 2), "pgettext": (1, 1), "say": (0, 1), "say_count": (0, 2)}


def sources():
    """But for the module that only brings stored messages back."""
    return sorted(file for file in (ROOT / "surveillance").rglob("*.py") if file.name != "stored_messages.py")


def calls():
    """Each call of a speaker: where it is, its name, and its arguments, with None for any that is not a literal."""
    for file in sources():
        for call in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call):
                name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
                literals = [each.value if isinstance(each, ast.Constant) else None for each in call.args]
                if name in SPEAKERS and (file.name, name) != ("messages.py", "pgettext"):
                    yield f"{file.relative_to(ROOT)}:{call.lineno}", name, literals
    for file in sorted((ROOT / "reports").rglob("*.j2")):
        for call in Environment().parse(file.read_text(encoding="utf-8")).find_all(nodes.Call):
            name = getattr(call.node, "name", None)
            literals = [each.value if isinstance(each, nodes.Const) else None for each in call.args]
            if name in SPEAKERS:
                yield f"{file.relative_to(ROOT)}:{call.lineno}", name, literals


def entries():
    """Where each message is, its code if it has one, and its English in each form."""
    for where, name, literals in calls():
        codes, forms = SPEAKERS[name]
        yield where, literals[:codes], tuple(literals[codes : codes + forms])


@cache
def _english():
    return {code[0]: english[0] for _, code, english in entries() if code}


def english_of(code):
    return _english()[code]


def catalogue(**details):
    found = Catalog(project="surveillance", creation_date=datetime(2000, 1, 1), **details)
    for _, code, english in sorted(entries(), key=lambda entry: entry[1:]):
        if english[0]:
            found.add(english if len(english) > 1 else english[0], context=code[0] if code else None)
    return found


def as_text(found, **options):
    written = BytesIO()
    write_po(written, found, width=120, no_location=True, **options)
    return written.getvalue().decode()


def template():
    header = "# Every message of surveillance. To add a language, run: pybabel init -i messages.pot -o es.po -l es\n"
    encoding = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
    return header + encoding + as_text(catalogue(), omit_header=True)


if __name__ == "__main__":
    TEMPLATE.write_text(template(), encoding="utf-8")
