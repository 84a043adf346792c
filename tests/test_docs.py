"""The manual is tested: its examples run, its links lead somewhere, and it names all that a user can say."""

import os
import re
import shutil
import subprocess
import sys
import typing
from pathlib import Path

import click
import pytest
from pydantic import BaseModel

import surveillance
from surveillance.cli import main
from surveillance.settings import Settings, read_settings
from tests import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)


def blocks(page):
    return re.findall(r"^```(sh|python|toml|sql)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are written for bash")
@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, demo, mailbox, tmp_path):
    site = surveillance.Site(shutil.copytree(demo, tmp_path / "demo"))
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, example in blocks(page):
        if language == "toml":
            (tmp_path / "example.toml").write_text(example, encoding="utf-8")
            read_settings(tmp_path / "example.toml")
        elif language == "sql":
            site.query(example)
        else:
            # The manual's mail server on this machine is ours.
            example = example.replace("port = 8025", f"port = {mailbox.port}")
            program = ["bash", "-euc"] if language == "sh" else [sys.executable, "-c"]
            done = subprocess.run([*program, example], cwd=tmp_path, env=environment, capture_output=True, text=True)
            assert done.returncode == 0, f"{example}\n{done.stdout}\n{done.stderr}"
    if page.name == "tutorial.md":
        assert "action" in mailbox.messages[-1]["Subject"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readme_lists_every_page_and_gives_the_test_command_that_ci_runs():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    (command,) = re.findall(r"^python3 .*pytest.*$", readme, re.M)
    assert command in (ROOT / ".ci/run").read_text().splitlines()


def commands(group=main, prefix=""):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield f"{prefix}{name}", command
        if isinstance(command, click.Group):
            yield from commands(command, f"{prefix}{name} ")


def test_every_command_and_flag_is_in_the_manual():
    words = {name for name, _ in commands()}
    words |= {flag for _, command in commands() for each in command.params for flag in each.opts if flag[:2] == "--"}
    assert sorted(word for word in words if not re.search(rf"[` ]{word}(?![\w-])", MANUAL)) == []


def keys(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from keys(field.annotation)
    for inner in typing.get_args(annotation):
        yield from keys(inner)


def test_every_setting_is_in_the_manual():
    assert sorted({key for key in keys(Settings) if not re.search(rf"[`.\[]{key}[`. \]]", MANUAL)}) == []


def test_the_python_api_is_in_the_manual():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    public = [*surveillance.__all__, *(name for name in dir(surveillance.Site) if not name.startswith("_"))]
    assert [name for name in public if not re.search(rf"[`.]{name}[`(]", page)] == []


def test_the_reference_of_tables_is_the_databases_own():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), "run: python -m tests.reference"
