import os
import re
import subprocess
import sys
from contextlib import suppress

import pytest

from surveillance.core.progress import watching
from tests.benchmarks.load import write_cases
from tests.sites import table


def test_the_stages_of_a_load_cover_it_from_start_to_end(open_site):
    stages = []
    with watching(stages.append):
        open_site.load("areas", table("area\nnorth"))
    assert [stage.start for stage in stages] + [1] == [0] + [stage.end for stage in stages]
    assert all(stage.start <= stage.done <= stage.end for stage in stages)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_load_has_a_bar_at_a_terminal_and_none_in_a_log(site, tmp_path):
    write_cases(tmp_path / "cases.csv", 300_000)
    program = "from surveillance.cli import main, progress; progress.SHOW_AFTER_SECONDS = 0; main()"
    command = [sys.executable, "-c", program, "--site", site.path, "load", "cases", tmp_path / "cases.csv"]

    ours, theirs = os.openpty()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs) as load:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while more := os.read(ours, 4096):
                shown += more
        assert b"300,000 added" in load.stdout.read()
    os.close(ours)
    shown = shown.partition(b"Warning:")[0]
    shares = [int(share) for share in re.findall(rb"\] +(\d+)%", shown)]
    assert len(set(shares)) > 1
    assert shares == sorted(shares)
    assert b"\n" not in shown
    assert shown.split(b"\r")[-2].strip() == b""

    logged = subprocess.run(command, capture_output=True, check=True).stderr
    assert b"checking 300,000 rows" in logged
    assert b"\r" not in logged
