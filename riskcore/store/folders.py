"""Where the product's own files and the user's data are."""

import os
from pathlib import Path

from platformdirs import user_data_path

DATA_VARIABLE = "RISKCORE_DATA_DIR"
_PACKAGE = Path(__file__).parent.parent
# A wheel carries app.py, the pages and the samples inside the package; a checkout, beside it.
APP_FOLDER = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent


def data_folder() -> Path:
    chosen = os.environ.get(DATA_VARIABLE)
    return Path(chosen) if chosen else user_data_path("Riskcore", appauthor=False)
