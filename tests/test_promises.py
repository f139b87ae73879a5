"""Programs written against a release keep working. Never rewrite tests/released/."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

KEYS = {"top", "events", "categories", "cut_sets", "critical_paths", "uncertainty", "warnings"}


def test_a_program_written_against_the_release_still_runs():
    program = Path(__file__).parent / "released" / "program.py"
    found = json.loads(subprocess.check_output([sys.executable, program], text=True))
    medium = 10**-2.301
    assert set(found.pop("keys")) >= KEYS
    assert found == {
        "missing": [],
        "top": pytest.approx(0.1 * medium),
        "branch": 0.1,
        "shared": pytest.approx(medium),
        "same": True,
        "posterior": pytest.approx(0.5 * 0.9 / 0.95),
        "refused": True,
    }
