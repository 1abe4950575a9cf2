"""Finds, builds or installs the three programs, and measures a process."""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

HERE = Path(__file__).resolve().parent
STORMPY = "2.0.0"

Command = Sequence[str | Path]


class BenchError(Exception):
    """A program is missing, has failed, or has given a wrong answer."""


@dataclass(frozen=True)
class Run:
    """What a process took, and what it printed."""

    seconds: float
    megabytes: float
    output: str


def measure(command: Command) -> Run:
    """Run a command, which must succeed."""
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        text = output.read().decode(errors="replace")
    if process.returncode != 0:
        words = " ".join(map(str, command))
        raise BenchError(f"`{words}` ended with status {process.returncode}:\n{text[-2000:]}")
    return Run(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), text)


@contextmanager
def largest_stack() -> Iterator[None]:
    """Lift the stack limit of the processes that start meanwhile, since Maude recurses on depth."""
    usual, most = resource.getrlimit(resource.RLIMIT_STACK)
    resource.setrlimit(resource.RLIMIT_STACK, (most, most))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_STACK, (usual, most))


def set_up(command: Command) -> None:
    """Run a step of installation. Standard output is kept for the tables."""
    print("+", *command, file=sys.stderr)
    subprocess.run(command, stdout=sys.stderr, check=True, cwd=HERE.parent)


def target_folder() -> Path:
    """Where Cargo builds."""
    command = ["cargo", "metadata", "--no-deps", "--format-version", "1"]
    return Path(json.loads(subprocess.check_output(command, cwd=HERE.parent))["target_directory"])


def build_prta() -> Path:
    """The release binary of this checkout."""
    set_up(["cargo", "build", "--release", "--locked"])
    return target_folder() / "release" / "prta"


@cache
def maude() -> str:
    """The Maude on the path, or else the Debian package."""
    if not shutil.which("maude"):
        if not shutil.which("apt-get"):
            raise BenchError("put maude on the path, or leave the peers out with --no-peers")
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
        set_up([*apt, "update"])
        set_up([*apt, "install", "--yes", "maude"])
    return "maude"


@cache
def storm_python() -> Path:
    """A Python that has stormpy: this one, or else a virtual environment in the target folder."""

    def has_stormpy(python: Path) -> bool:
        probe = f"import stormpy; assert stormpy.__version__ == '{STORMPY}'"
        command: Command = [python, "-c", probe]
        return (
            python.exists()
            and not subprocess.run(command, capture_output=True, check=False).returncode
        )

    if has_stormpy(Path(sys.executable)):
        return Path(sys.executable)
    folder = target_folder() / "stormpy"
    python = folder / "bin" / "python"
    if not has_stormpy(python):
        set_up([sys.executable, "-m", "venv", folder])
        set_up([python, "-m", "pip", "install", f"stormpy=={STORMPY}"])
    return python
