"""Arrays and JSON as the browser takes them. static/record.js unpacks them."""

import base64
import json
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Json = dict[str, Any]

compact_json = json.JSONEncoder(allow_nan=False, separators=(",", ":")).encode


def pack(numbers: ArrayLike, kind: str = "f8") -> dict[str, str]:
    """Raw bytes are exact, carry NaN, and cost a fraction of printed numbers."""
    return {kind: base64.b64encode(np.asarray(numbers, dtype=f"<{kind}").tobytes()).decode()}


def script_json(value: Any) -> str:
    """In ASCII, and with no < that could close the script element that holds it."""
    return compact_json(value).replace("<", "\\u003c")
