"""Set up a virtual environment, then open the app or run the tests.

python3 run.py          open the app; further arguments go to the goalprog command
python3 run.py test     run the tests; further arguments, such as --quick, go to pytest

This file also runs on older Pythons than goalprog does, so that it can look for a newer one.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import venv
from pathlib import Path

IS_WINDOWS = os.name == "nt"
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if IS_WINDOWS else "bin/python")
PIP = [str(PYTHON), "-m", "pip", "--disable-pip-version-check"]
# Few users have a C compiler, so nothing is built from source. Most of the packages' modules are never
# imported, so Python is left to write the bytecode of those that are.
PIP_INSTALL = [*PIP, "install", "--quiet", "--only-binary=:all:", "--no-compile"]
# The exit status that shells give to a command which was stopped with Ctrl-C.
INTERRUPTED = 130

# The solver's binding, swiglpk, is built for these releases, and not for Windows on Arm.
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
SUITABILITY_CHECK = f"""
import sys, sysconfig
is_usual_build = sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")
has_solver = sys.maxsize > 2**32 and sysconfig.get_platform() != "win-arm64"
sys.exit(not ("%d.%d" % sys.version_info[:2] in {PYTHONS} and is_usual_build and has_solver))
"""
# Where Python's installer for macOS and Homebrew put their programs. Not every shell looks there.
USUAL_FOLDERS = ("/usr/local/bin", "/opt/homebrew/bin")

COMPILER = ("numba", "llvmlite")
NEEDED_FOR_COMPILING = (*COMPILER, "numpy", "cachetools", "filelock", "platformdirs")
WITHOUT_COMPILER = (
    "numba is not made for this computer, so goalprog does without it. Large plants will be slower."
)
FIRST_IMPORTS = "import goalprog.cli, goalprog.app.main, goalprog.service.tasks"


class StepFailed(Exception):
    """A step of the installation has failed. Its argument is all that the step printed."""

    @property
    def is_offline(self) -> bool:
        """Whether pip could not reach the packages."""
        return any(sign in str(self) for sign in ("Retrying (", "Could not fetch URL", "ReadTimeoutError"))

    @property
    def lacks_a_package(self) -> bool:
        """Whether pip reached the packages, and found that one is not made for this computer."""
        return "No matching distribution" in str(self) and not self.is_offline

    @property
    def advice(self) -> str:
        """What the user can do about it."""
        if "No space left" in str(self):
            return "The disk is full. Free about 1 GB and run this again."
        if self.is_offline:
            return "The packages could not be fetched. Check the connection or the proxy, and run this again."
        if self.lacks_a_package:
            return (
                "The package that is named above is not offered for this computer. goalprog needs 64-bit "
                "Windows, macOS, or Linux with glibc, in a release of the last few years."
            )
        return "The cause is above. Run this again once it is put right."


def succeeds(command: list[str]) -> bool:
    """Return whether a command exists and ends without an error. Nothing that it prints is shown."""
    quiet = subprocess.DEVNULL
    try:
        return subprocess.call(command, stdin=quiet, stdout=quiet, stderr=quiet) == 0
    except OSError:
        return False


def is_suitable(python: list[str]) -> bool:
    """Return whether goalprog can be installed with the Python that this command starts."""
    return succeeds([*python, "-c", SUITABILITY_CHECK])


def other_pythons() -> list[list[str]]:
    """Return the commands that may start a supported Python on this computer, the newest first."""
    folders = os.pathsep.join([*os.get_exec_path(), *USUAL_FOLDERS])
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    commands = []
    for release in reversed(PYTHONS):
        if IS_WINDOWS:
            commands.append(["py", f"-{release}"])
        programs = [shutil.which(f"python{release}", path=folders)]
        programs += map(str, pyenv.glob(f"versions/{release}.*/bin/python"))
        commands += [[program] for program in programs if program]
    return commands


def suitable_python() -> list[str]:
    """Return the command for another Python that suits goalprog, or exit and say which one to get."""
    python = next(filter(is_suitable, other_pythons()), None)
    if python:
        return python
    installer = ' (the "Windows installer (64-bit)", even on an Arm computer)' if IS_WINDOWS else ""
    sys.exit(
        f"goalprog needs a standard 64-bit Python {PYTHONS[0]} to {PYTHONS[-1]}. "
        f"This one is {sys.version.split()[0]}, and no suitable one was found.\n"
        f"Install Python {PYTHONS[-1]}{installer} from https://www.python.org/downloads/ or with your "
        "package manager, and run this again. It can stand beside the one that you have."
    )


def run_step(label: str, command: list[str]) -> None:
    """Run one step of the installation, with a dot for every two seconds. Raise StepFailed if it fails."""
    print(f"  {label} .", end="", file=sys.stderr, flush=True)
    started = time.monotonic()
    with tempfile.TemporaryFile() as output:
        with subprocess.Popen(
            command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=output, stderr=output
        ) as process:
            while process.poll() is None:
                try:
                    process.wait(timeout=2)
                except subprocess.TimeoutExpired:
                    print(".", end="", file=sys.stderr, flush=True)
        print(f" {time.monotonic() - started:.0f} s", file=sys.stderr)
        if process.returncode != 0:
            output.seek(0)
            raise StepFailed(output.read().decode(errors="replace").strip())


def requirements() -> list[str]:
    """Return the lines of requirements.txt that name a package."""
    lines = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def requirements_of_extra(extra: str) -> list[str]:
    """Return what an extra such as "test" adds to the requirements."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    return project["optional-dependencies"].get(extra, [])


def installation_digest() -> str:
    """Return a fingerprint of what an installation depends on: the requirements, this folder and Python."""
    contents = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(repr((contents, ROOT, sys.version)).encode()).hexdigest()


def create_environment() -> None:
    """Create the virtual environment afresh, or exit with advice if that fails."""
    try:
        venv.create(VENV, clear=True, symlinks=not IS_WINDOWS)
    except OSError as error:
        sys.exit(f"Cannot create {VENV}: {error.strerror}.")
    try:
        run_step("Setting up Python", [str(PYTHON), "-m", "ensurepip"])
    except StepFailed as failure:
        sys.exit(f"{failure}\nCannot set up {VENV}. On Debian and Ubuntu, install the python3-venv package.")


def install_compiler() -> bool:
    """Install numba if it is made for this computer, and return whether it is there."""
    wanted = [line for line in requirements() if line.startswith(NEEDED_FOR_COMPILING)]
    try:
        run_step("Fetching the compiler for large plants", [*PIP_INSTALL, *wanted])
    except StepFailed as failure:
        if not failure.lacks_a_package:
            raise
        return False
    # pip succeeds without it on the computers that requirements.txt excepts.
    return succeeds([str(PYTHON), "-c", "import llvmlite"])


def install_packages(extra: str) -> None:
    """Install goalprog and all that it needs. The searches are compiled meanwhile, and may take longer."""
    label = "Fetching the solver, the charts and the app"
    if install_compiler():
        quiet = subprocess.DEVNULL
        compiling = [str(PYTHON), "-m", "models.kernels.precompiling"]
        subprocess.Popen(compiling, cwd=ROOT, stdin=quiet, stdout=quiet, stderr=quiet)
        run_step(label, [*PIP_INSTALL, "--editable", f".[{extra}]" if extra else "."])
        return
    others = [line for line in requirements() if not line.startswith(COMPILER)]
    run_step(label, [*PIP_INSTALL, *others, *requirements_of_extra(extra)])
    run_step("Adding goalprog", [*PIP_INSTALL, "--no-deps", "--editable", "."])
    print(WITHOUT_COMPILER, file=sys.stderr)


def install(extra: str = "") -> None:
    """Install goalprog into the virtual environment, with an extra such as "test" or with none.

    This does nothing if the same requirements were installed before, for this folder and this Python.
    """
    stamp = VENV / f"installed{extra}"
    digest = installation_digest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {VENV}. This takes about a minute, the first time only.", file=sys.stderr)
    if not (is_suitable([str(PYTHON)]) and succeeds([*PIP, "--version"])):
        create_environment()
    try:
        install_packages(extra)
        if not extra:
            run_step("Preparing the first start", [str(PYTHON), "-c", FIRST_IMPORTS])
    except StepFailed as failure:
        sys.exit(f"{failure}\n\nThe installation failed. {failure.advice}")
    stamp.write_text(digest)


def hand_over(command: list[str]) -> int:
    """Hand this process over to a command. Only on Windows does it return, with the status."""
    if not IS_WINDOWS:
        os.execv(command[0], command)
    # Windows has no true exec. Ctrl-C reaches the child too, which is left to stop in its own way.
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    """Install what is needed, then run the tests or the goalprog command. Return the exit status."""
    if not is_suitable([sys.executable]):
        return hand_over([*suitable_python(), str(ROOT / "run.py"), *arguments])
    # The packages come without bytecode, so this setting would have every start compile them again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    if arguments and arguments[0] == "test":
        install("test")
        os.chdir(ROOT)
        # The tests' files are UTF-8, which Python on Windows does not assume.
        os.environ["PYTHONUTF8"] = "1"
        pytest = [str(PYTHON), "-m", "pytest", "--numprocesses=2", "--dist=worksteal"]
        return hand_over([*pytest, *arguments[1:]])
    install()
    return hand_over([str(PYTHON), "-m", "goalprog", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
