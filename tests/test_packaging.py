"""The product works outside its checkout. Nothing here needs the internet."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent
SHIPPED = [
    "pyproject.toml",
    "README.md",
    "app.py",
    ".gitignore",
    ".streamlit",
    "riskcore",
    "pages",
    "sample_data",
]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def install(tmp_path, route):
    """Install a copy of the checkout, as a wheel or from a git URL; gives the command to run it."""
    source, target = tmp_path / "source", tmp_path / "installed"
    source.mkdir()
    for name in SHIPPED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    (source / "sample_data" / "private.sqlite").touch()
    if route == "git":
        if not shutil.which("git"):
            pytest.skip("git is not installed")
        git = ["git", "-C", source, "-c", "user.name=Test", "-c", "user.email=test@localhost"]
        for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
            subprocess.run([*git, *step], check=True)
        package = f"git+{source.as_uri()}"
    else:
        subprocess.run([*PIP, "wheel", *OFFLINE, "-w", tmp_path, source], check=True)
        (package,) = tmp_path.glob("*.whl")
        assert not [name for name in zipfile.ZipFile(package).namelist() if "sqlite" in name]
    subprocess.run([*PIP, "install", *OFFLINE, "--target", target, package], check=True)
    shutil.rmtree(source, ignore_errors=True)
    return target, [sys.executable, str(target / "bin" / "riskcore")]


def test_a_wheel_carries_the_app_and_its_samples(tmp_path):
    target, _ = install(tmp_path, "wheel")
    code = "from riskcore.store.samples import *; print(APP_FOLDER, *samples())"
    environment = {**os.environ, "PYTHONPATH": str(target)}
    out = subprocess.check_output(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True
    )
    assert out.startswith(f"{target / 'riskcore' / '_app'} sample-landfill sample-cold-store")


def test_no_page_can_be_opened_without_the_app():
    assert not list((ROOT / "pages").glob("*.py"))


@pytest.mark.parametrize("lock", ["runtime", "development"])
def test_the_locks_pin_every_dependency_and_name_no_address(lock):
    text = (ROOT / ".lock" / f"{lock}.txt").read_text()
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", text, re.MULTILINE))
    assert len(re.findall("==", text)) >= len(text.splitlines())
    assert "://" not in text
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for requirement in map(Requirement, project["dependencies"]):
        assert pins[requirement.name] in requirement.specifier
