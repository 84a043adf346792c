"""The command line: a thin layer over Site. Commands import what they need when they run, so --help is quick."""

import errno
import logging
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from surveillance.core.errors import SurveillanceError

# Each command's module and name there, in the order of --help.
COMMANDS = {
    "demo": "start:demo",
    "init": "start:init",
    "load": "load:command",
    "loads": "load:loads",
    "undo": "load:undo",
    "run": "night:run",
    "schedule": "operations:schedule",
    "status": "operations:status",
    "alerts": "alerts:alerts",
    "alert": "alerts:alert",
    "query": "query:command",
    "detect": "detect:command",
    "cluster": "cluster:command",
    "relapse": "relapse:command",
    "backtest": "backtest:command",
    "replay": "night:replay",
    "simulate": "simulate:command",
    "power": "power:command",
    "test-mail": "operations:test_mail",
    "backup": "operations:backup",
    "restore": "operations:restore",
    "forget": "operations:forget",
}


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(f"{__name__}.{module}"), name)
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SurveillanceError as failure:
            click.echo(failure, err=True)
            ctx.exit(failure.exit_status)
        except OSError as failure:
            if failure.errno == errno.EPIPE:
                raise  # click ends quietly when the reader, such as `head`, has had enough
            click.echo(f"{failure.filename or 'Failed'}: {failure.strerror or failure}.", err=True)
            ctx.exit(1)


class _ToStandardError(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(self.format(record), err=True)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "--site", type=click.Path(path_type=Path), default=".", metavar="DIR", help="The site's folder.  [default: .]"
)
@click.version_option(package_name="surveillance", message="surveillance %(version)s")
@click.pass_context
def main(ctx: click.Context, site: Path) -> None:
    """Disease surveillance: nightly outbreak alerts, relapse indicators and cluster tests.

    New here? Try `surveillance demo`.
    """
    ctx.obj = site
    umask = os.umask(0o007)
    os.umask(umask | 0o007)  # whatever a library writes is private too
    log = logging.getLogger("surveillance")
    handler = _ToStandardError()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    ctx.call_on_close(lambda: log.removeHandler(handler))
    ctx.call_on_close(lambda: os.umask(umask))
    if sys.platform == "win32":
        sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
