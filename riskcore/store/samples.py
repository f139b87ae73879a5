"""The sample studies. They are read-only: editing one makes a copy."""

from functools import cache

from riskcore.formats.files import read_study
from riskcore.store.folders import APP_FOLDER
from riskcore.study.model import Study

FIRST_SAMPLE = "sample-landfill"


@cache
def samples() -> dict[str, Study]:
    folders = sorted(path.parent for path in APP_FOLDER.glob("sample_data/*/settings.csv"))
    found = {f"sample-{folder.name}": read_study(folder).study for folder in folders}
    return {FIRST_SAMPLE: found[FIRST_SAMPLE], **found}
