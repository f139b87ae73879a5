"""A program written against the release of format 1. It must run unchanged on every later one."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import riskcore
from riskcore.study import model
from riskcore.study.model import CommonCause, Event, Expert, Settings, Term

RECORDS = """Accident Answer Band Change CommonCause Covariate DataModel Event Expert Facility
Factor Finding Fire GateRow Gauge Identified Initiator Link Measure OperatingValue Outcome Overload
Parameter Question Record Round Scenario Settings Study Subcategory Tank Term Tolerance"""
FIELDS = """settings events experts criteria scale ratings parameters scenarios measures data
covariates operating links gate_tables common_causes initiators questions outcomes tolerances
evidence fire tanks gauges taxonomy accidents factors facilities overloads rounds"""


def command(*arguments):
    line = [sys.executable, "-m", "riskcore", *map(str, arguments)]
    return subprocess.run(line, capture_output=True, text=True, check=True).stdout


study = riskcore.Study(
    settings=Settings(title="Overfill", period="one year", weighting="direct"),
    events=[
        Event(id="T", gate="AND", inputs=["A", "B"]),
        Event(id="A", description="Gauge sticks"),
        Event(id="B", description="Trip fails", probability=0.1),
    ],
    experts=[Expert(id="E1", weight=2)],
    scale=[Term(term="M", corners=(0.3, 0.5, 0.7))],
    ratings={"A": {"E1": "M"}},
)
shared = study.but(common_causes=[CommonCause(id="CC", members=["A", "B"], beta=1)])
found = {
    "missing": [name for name in RECORDS.split() if not hasattr(model, name)]
    + [name for name in FIELDS.split() if not hasattr(study, name)],
    "top": riskcore.analyze(study)["top"]["probability"],
    "branch": riskcore.analyze(study, top="B")["top"]["probability"],
    "shared": riskcore.analyze(shared)["top"]["probability"],
}
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    riskcore.save(study, folder / "study.xlsx")
    command("convert", folder / "study.xlsx", folder / "study.json")
    found["same"] = riskcore.load(folder / "study.json") == study
    flags = ["--json", "--set", "A=0.5", "--given", "T=false", "--samples", 9, "--seed", 2]
    result = json.loads(command("analyze", folder / "study.json", *flags))
    found |= {"keys": sorted(result), "posterior": result["events"]["A"]["posterior"]}
    try:
        riskcore.load(folder / "absent.xlsx")
    except riskcore.StudyError:
        found["refused"] = True
print(json.dumps(found))
