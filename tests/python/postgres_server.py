"""A real PostgreSQL server on the loopback address, for one run of the tests."""

import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

from conftest import PEERS

PASSWORD = "hunter2secret"


def find_programs():
    """Debian's, unless only the other installation has pgvector."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin"))
    other = PEERS / "postgres/bin"
    has_vector = any(Path("/usr/share/postgresql").glob("*/extension/vector.control"))
    folders = [*debian[-1:], other] if has_vector else [other, *debian[-1:]]
    return next((folder for folder in folders if (folder / "initdb").exists()), None)


class Server:
    def __init__(self, programs):
        self.programs = programs
        self.folder = Path(tempfile.mkdtemp(prefix="joinscope-postgres-"))
        # The server refuses to run as root.
        self.user = "nobody" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address = f"postgresql://owner:{PASSWORD}@127.0.0.1:{self.port}/postgres"
        (self.folder / "password").write_text(PASSWORD)
        self.call("initdb", "-D", "data", "-U", "owner", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8",
                  "--no-locale", "--no-sync")
        settings = f"-p {self.port} -h 127.0.0.1 -k '' -c fsync=off -c autovacuum=off -c jit=off"
        self.call("pg_ctl", "-D", "data", "-l", "log", "-o", settings, "-w", "start")
        self.has_vector = self.sql("SELECT count(*) FROM pg_available_extensions WHERE name = 'vector'") == "1"
        if self.has_vector:
            self.sql("CREATE EXTENSION vector")

    def call(self, program, *words):
        subprocess.run([self.programs / program, *words], cwd=self.folder, user=self.user, check=True,
                       stdout=subprocess.DEVNULL)

    def psql(self):
        return [self.programs / "psql", "-XqAt", "-v", "ON_ERROR_STOP=1", self.address]

    def sql(self, statements):
        done = subprocess.run(self.psql(), input=statements, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def stop(self):
        self.call("pg_ctl", "-D", "data", "-m", "immediate", "stop")
        shutil.rmtree(self.folder)
