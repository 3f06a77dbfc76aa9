"""Turn a Vega-Lite chart into SVG, without letting the renderer end the process.

The renderer's JavaScript engine reserves far more address space than it uses, and aborts if it is refused.
Under a limit on memory it therefore runs in a process of its own.
"""

import json
import subprocess
import sys
from typing import Any

import vl_convert

from models.errors import InputError

_SMALLEST_CHART = {"data": {"values": []}, "mark": "point"}
# It reads a chart and prints the drawing. If it aborts, it leaves no core dump behind.
_RENDERING_PROGRAM = """
import resource, sys, vl_convert
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
sys.stdout.buffer.write(vl_convert.vegalite_to_svg(sys.stdin.read(), allowed_base_urls=[]).encode())
"""


def rendered(spec: dict[str, Any]) -> str:
    """Return a chart as SVG. Raise InputError if a limit on memory keeps it from being drawn."""
    if not _is_memory_limited():
        return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])
    command = [sys.executable, "-P", "-c", _RENDERING_PROGRAM]
    process = subprocess.run(command, input=json.dumps(spec).encode(), capture_output=True, check=False)
    if process.returncode:
        raise InputError(
            "The charts cannot be drawn under this limit on memory, because their renderer reserves far more "
            "than it uses. Lift the limit (ulimit -v or -d), and try again."
        )
    return process.stdout.decode()


def check_renderer() -> None:
    """Raise InputError if no chart can be drawn. Without a limit on memory, this takes no time."""
    if _is_memory_limited():
        rendered(_SMALLEST_CHART)


def _is_memory_limited() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return any(limit != resource.RLIM_INFINITY for limit in limits)
