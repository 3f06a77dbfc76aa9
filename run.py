"""Set up a virtual environment, then open the app or run the tests.

python3 run.py          open the app; further arguments go to the goalprog command
python3 run.py test     run the tests; further arguments, such as --quick, go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

IS_WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
PIP = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--quiet"]
# The exit status that shells give to a command which was stopped with Ctrl-C.
INTERRUPTED = 130


def installation_digest() -> str:
    """Return a fingerprint of what an installation depends on: the requirements, this folder and Python."""
    requirements = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(repr((requirements, ROOT, sys.version)).encode()).hexdigest()


def has_working_pip() -> bool:
    """Return whether the virtual environment exists and its pip runs."""
    if not PYTHON.exists():
        return False
    return subprocess.run([*PIP, "--version"], capture_output=True).returncode == 0


def create_environment() -> None:
    """Create the virtual environment afresh, or exit with advice if that fails."""
    try:
        venv.create(VENV, clear=True, symlinks=not IS_WINDOWS, with_pip=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot create {VENV}: {error}\nOn Debian and Ubuntu, install the python3-venv package.")


def install(extras: str) -> None:
    """Install goalprog into the virtual environment, with extras such as "[test]" or with none.

    This does nothing if the same requirements were installed before, for this folder and this Python.
    """
    stamp = VENV / f"installed{extras}"
    digest = installation_digest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes a minute or two, the first time only.", file=sys.stderr)
    if not has_working_pip():
        create_environment()
    status = subprocess.call([*PIP, "install", "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr)
    if status != 0:
        sys.exit("The installation failed; pip's message is above. Check the connection and run this again.")
    stamp.write_text(digest)


def run_in_environment(arguments: list[str]) -> int:
    """Hand this process over to the environment's Python. Only on Windows does it return, with the status."""
    command = [str(PYTHON), *arguments]
    if not IS_WINDOWS:
        os.execv(PYTHON, command)
    # Windows has no true exec. Ctrl-C reaches the child too, which is left to stop in its own way.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    """Install what is needed, then run the tests or the goalprog command. Return the exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"goalprog needs Python 3.11 or later. This is {sys.version.split()[0]}.")
    if arguments and arguments[0] == "test":
        install("[test]")
        os.chdir(ROOT)
        return run_in_environment(["-m", "pytest", "--numprocesses=2", "--dist=worksteal", *arguments[1:]])
    install("")
    return run_in_environment(["-m", "goalprog", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
