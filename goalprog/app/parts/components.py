"""Putting the scripts of the folder `browser` on a page.

Streamlit would send a component's script again with each of its updates. So all components have the same
short script, which fetches the real one as a file.
"""

import hashlib
import json
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.components.v1 import declare_component

from goalprog.app.hosting import vega_bundle

SCRIPTS = Path(__file__).parents[1] / "browser"
LOADER = """export default async (component) => {
  const { script, data } = JSON.parse(new TextDecoder().decode(component.data));
  return (await import(new URL(script, document.baseURI))).default({ ...component, data });
}"""
_DIGEST_LENGTH = 12


def mount(script: str, key: str, data: dict[str, Any], **options: Any) -> None:
    """Draw the component that a script exports. `options` are its size and its callbacks."""
    component = st.components.v2.component("goalprog", js=LOADER, isolate_styles=False)
    # Bytes are passed on as they are. A dict would be searched for DataFrames, and written out twice.
    message = json.dumps({"script": address_of(script), "data": data}, separators=(",", ":"))
    component(key=key, data=message.encode(), **options)


def address_of(script: str) -> str:
    """Return where the browser finds one of the scripts, relative to the page."""
    return f"{_served(SCRIPTS, _digest_of_scripts())}/{script}"


@cache
def vega_address() -> str:
    """Return where the browser finds the Vega libraries, relative to the page."""
    folder = vega_bundle.bundle_folder()
    return f"{_served(folder, folder.name)}/{vega_bundle.FILE_NAME}"


@cache
def _served(folder: Path, version: str) -> str:
    """Have Streamlit serve a folder. The version in its address keeps a browser from using an older copy."""
    # This is Streamlit's one public way to serve a folder that works however the app was started.
    return f"component/{declare_component(version, path=folder).name}"


@cache
def _digest_of_scripts() -> str:
    content = b"".join(path.read_bytes() for path in sorted(SCRIPTS.glob("*.js")))
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]
