"""Run Riskcore from a checkout, with nothing but Python.

python run.py [ARGUMENTS]              the same as `riskcore ARGUMENTS`
python run.py test [PYTEST ARGUMENTS]  the tests

It makes .venv, and installs the locked dependencies whenever they are missing or stale.
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def fingerprint(lock: str) -> str:
    # The path counts, because the installed project points back at this checkout.
    content = (ROOT / ".lock" / f"{lock}.txt").read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    return hashlib.sha256(content + os.fsencode(ROOT)).hexdigest()


def stamp(lock: str) -> Path:
    return ENVIRONMENT / f"{lock}.installed"


def is_installed(lock: str) -> bool:
    return PYTHON.exists() and stamp(lock).exists() and stamp(lock).read_text() == fingerprint(lock)


def step(doing: str, *command: object) -> None:
    print(f"{doing} ...", file=sys.stderr, flush=True)
    # Progress goes to standard error, so that `--json` output stays clean.
    if subprocess.call(list(map(str, command)), stdout=sys.stderr, stdin=subprocess.DEVNULL):
        sys.exit(
            f"{doing} failed; the reason is above. The first run needs the internet and Python's "
            f"venv module. To start afresh, delete {ENVIRONMENT}."
        )


def install(lock: str) -> None:
    if not (PYTHON.exists() and any(PYTHON.parent.glob("pip*"))):
        step("Making .venv", sys.executable, "-m", "venv", "--clear", ENVIRONMENT)
    pip = (PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--no-deps")
    step(
        "Installing the dependencies (once; it takes a few minutes)",
        *pip,
        "-r",
        ROOT / ".lock" / f"{lock}.txt",
    )
    step("Installing Riskcore", *pip, "--quiet", "--no-build-isolation", "--editable", ROOT)
    for satisfied in {lock, "runtime"}:
        stamp(satisfied).write_text(fingerprint(satisfied))


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Riskcore needs Python 3.11 or newer; this is {sys.version.split()[0]}.")
    is_test = arguments[:1] == ["test"]
    lock = "development" if is_test else "runtime"
    if not is_installed(lock):
        install(lock)
    if is_test:
        os.chdir(ROOT)
    module = ["pytest", *arguments[1:]] if is_test else ["riskcore", *arguments]
    command = [str(PYTHON), "-m", *module]
    if os.name != "nt":
        os.execv(command[0], command)  # so that signals reach the server itself
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
