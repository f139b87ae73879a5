"""How long `riskcore report` takes on the landfill study, from the command line to the file.

.venv/bin/python -m benchmarks.reports
"""

import subprocess
import tempfile
import timeit
from functools import partial

from benchmarks.dashboard import report
from benchmarks.driver import RISKCORE
from riskcore.report.document import FORMATS
from riskcore.store.folders import APP_FOLDER

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for suffix, (name, _, _) in FORMATS.items():
            command = [
                *RISKCORE,
                "report",
                str(APP_FOLDER / "sample_data/landfill"),
                "-o",
                f"{folder}/report.{suffix}",
            ]
            report(
                name, timeit.repeat(partial(subprocess.check_call, command), number=1, repeat=3), 5
            )
