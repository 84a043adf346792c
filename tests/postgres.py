"""A real PostgreSQL server of the tests' own, on the loopback interface."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

PASSWORD = "only-for-this-test"


def programs():
    """The folder of the server's programs, or None. Debian keeps them off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


@contextmanager
def running(folder_of_programs):
    """Yields the address, less its scheme. The server's zone is UTC."""
    user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as name, socket.socket() as probe:
        folder = Path(name)
        (folder / "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
            shutil.chown(folder / "password", user)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()

        flags = "--pgdata=data --username=reader --pwfile=password --auth=scram-sha-256 --no-sync --locale=C -E UTF8"
        setup = [folder_of_programs / "initdb", *flags.split()]
        subprocess.run(setup, cwd=folder, user=user, check=True, capture_output=True)
        flags = f"-D data -h 127.0.0.1 -p {port} --unix_socket_directories= --timezone=UTC --fsync=off"
        start = [folder_of_programs / "postgres", *flags.split()]
        with subprocess.Popen(start, cwd=folder, user=user, stderr=subprocess.PIPE, text=True) as server:
            try:
                assert any("ready to accept connections" in line for line in server.stderr), "it did not start"
                yield f"reader:{PASSWORD}@127.0.0.1:{port}/postgres"
            finally:
                server.send_signal(signal.SIGINT)
