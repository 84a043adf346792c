"""The command line: a thin layer over Site. Commands import what they need when they run, so --help is quick."""

import atexit
import gc
import logging
import os
import sys
from importlib import import_module
from pathlib import Path

import click

from surveillance.core.errors import SurveillanceError
from surveillance.core.language import language_in, speaking
from surveillance.core.layout import Layout
from surveillance.core.remedies import MendableError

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
    "events": "events:events",
    "event": "events:event",
    "alerts": "alerts:alerts",
    "alert": "alerts:alert",
    "report": "report:command",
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
    "reload": "operations:reload",
    "share": "operations:share",
    "forget": "operations:forget",
}

# A broken pipe is among them: click ends quietly when the reader, such as `head`, has had enough.
_LEFT_TO_CLICK = (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError)


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, name = COMMANDS[cmd_name].split(":")
        command: click.Command = getattr(import_module(f"{__name__}.{module}"), name)
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["as_typed"] = ["surveillance", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        with speaking(language_in(Layout(Path(ctx.params["site"])).settings)):
            self._invoke(ctx)

    def _invoke(self, ctx: click.Context) -> None:
        """No error ends in a traceback, which could put a record in somebody's log."""
        try:
            super().invoke(ctx)
        except _LEFT_TO_CLICK:
            raise
        except MendableError as failure:
            click.echo(failure.with_commands(ctx.meta["as_typed"]), err=True)
            ctx.exit(failure.exit_status)
        except SurveillanceError as failure:
            click.echo(failure, err=True)
            ctx.exit(failure.exit_status)
        except Exception as failure:
            from surveillance.core.failures import describe

            layout = Layout(ctx.obj.absolute()) if ctx.obj else None
            click.echo(describe(failure, layout), err=True)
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
    _write_privately(ctx)
    _show_progress(ctx)
    _collect_garbage_seldom(ctx)
    _let_idle_threads_sleep()
    if sys.platform == "win32":
        sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]


def _write_privately(ctx: click.Context) -> None:
    """So that whatever a library writes is private too."""
    before = os.umask(0o007)
    os.umask(before | 0o007)
    ctx.call_on_close(lambda: os.umask(before))


def _collect_garbage_seldom(ctx: click.Context) -> None:
    """Imports make very many objects and no garbage. Searching them, also at exit, took a fifth of a short command."""
    before = gc.get_threshold()
    gc.set_threshold(100_000)
    ctx.call_on_close(lambda: gc.set_threshold(*before))
    atexit.register(gc.freeze)


def _let_idle_threads_sleep() -> None:
    """numpy's and scipy's OpenBLAS each start a thread for every core, which spins for a while as it waits for work."""
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")  # 2 to this power, in cycles


def _show_progress(ctx: click.Context) -> None:
    log = logging.getLogger("surveillance")
    handler = _ToStandardError()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    ctx.call_on_close(lambda: log.removeHandler(handler))
