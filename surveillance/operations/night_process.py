"""A night in a process of its own: whatever kills it, the scheduler lives to tell, and its memory is given back."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from threading import Event, Thread

from surveillance.core.layout import Layout
from surveillance.core.messages import Message

log = logging.getLogger(__name__)

# Less than the 90 seconds that systemd gives a service to stop.
GRACE_SECONDS = 60.0

_PROGRAM = [sys.executable, "-P", "-m", "surveillance"]  # -P: the current folder may hold one named surveillance


def run_in_own_process(layout: Layout, timeout_minutes: float, stopping: Event) -> Message:
    """Run the night. Once `stopping` is set, it has a little while to finish.

    Gives how the process ended, in words for the case that it left no night on record.
    """
    with subprocess.Popen(
        [*_PROGRAM, "--site", str(layout.root), "run"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # Ctrl-C is for the scheduler to handle
    ) as process:
        # Its output ends when it does.
        output = Thread(target=_copy_to_log, args=[process.stdout], daemon=True)
        output.start()
        deadline = time.monotonic() + 60 * timeout_minutes
        while output.is_alive() and time.monotonic() < deadline:
            output.join(0.2)
            if stopping.is_set():
                deadline = min(deadline, time.monotonic() + GRACE_SECONDS)
        if output.is_alive():
            process.kill()
            output.join()
            return Message(
                "run_timed_out",
                "The run was ended after {minutes:g} minutes, the limit in schedule.timeout_minutes.",
                minutes=timeout_minutes,
            )
    return _ending(process.returncode)


def _ending(status: int) -> Message:
    """A status below zero is the signal that ended the process."""
    if status == -9:
        return Message(
            "run_killed", "The run was killed from outside (signal 9). The system does that when it runs out of memory."
        )
    if status < 0:
        return Message("run_signalled", "The run was ended by signal {signal}.", signal=-status)
    return Message(
        "run_left_no_night",
        "The run ended with status {status}, and no night was recorded. The scheduler's log says more.",
        status=status,
    )


def _copy_to_log(lines: Iterable[str]) -> None:
    for line in lines:
        if line.strip():
            log.info("  %s", line.rstrip())
