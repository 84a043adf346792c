"""A night in a process of its own: whatever kills it, the scheduler lives to tell, and its memory is given back."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Iterable
from threading import Event, Thread

from surveillance.core.layout import Layout

log = logging.getLogger(__name__)

# Less than the 90 seconds that systemd gives a service to stop.
GRACE_SECONDS = 60.0

_PROGRAM = [sys.executable, "-P", "-m", "surveillance"]  # -P: the current folder may hold one named surveillance


def run_in_child(layout: Layout, timeout_minutes: float, stopping: Event) -> str:
    """Run the night, and say how its process ended. Once `stopping` is set, it has a little while to finish."""
    with subprocess.Popen(
        [*_PROGRAM, "--site", str(layout.root), "run"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | {"PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # Ctrl-C is for the scheduler to handle
    ) as child:
        relay = Thread(target=_relay, args=[child.stdout], daemon=True)
        relay.start()
        deadline = time.monotonic() + 60 * timeout_minutes
        while relay.is_alive() and time.monotonic() < deadline:
            relay.join(0.2)
            if stopping.is_set():
                deadline = min(deadline, time.monotonic() + GRACE_SECONDS)
        if relay.is_alive():
            child.kill()
            relay.join()
            return f"The run was ended after {timeout_minutes:g} minutes, the limit in schedule.timeout_minutes."
    if child.returncode == -9:
        return "The run was killed from outside (signal 9). The system does that when it runs out of memory."
    if child.returncode < 0:
        return f"The run was ended by signal {-child.returncode}."
    return f"The run ended with status {child.returncode}, and no night was recorded. The scheduler's log says more."


def _relay(lines: Iterable[str]) -> None:
    for line in lines:
        if line.strip():
            log.info("  %s", line.rstrip())
