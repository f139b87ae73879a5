"""Our own browser components: a script and a style sheet each, with no build step."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.runtime import get_instance

WEB = Path(__file__).parent / "web"


def component(name: str, folder: Path = WEB) -> Callable[..., Any]:
    return _registered(name, folder, get_instance().bidi_component_registry)


@cache
def _registered(name: str, folder: Path, _registry: object) -> Callable[..., Any]:
    """Once for each server: a component is known only to the one it was registered with."""
    script, style = ((folder / f"{name}.{kind}").read_text("utf-8") for kind in ("js", "css"))
    return st.components.v2.component(f"riskcore_{name}", js=script, css=style)
