"""The KaTeX that Streamlit ships, made fit to stand inside a page that can fetch nothing."""

import base64
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

# The faces that an echo uses. Any other falls back on the system's.
_FACE = re.compile(r"@font-face\{[^}]*url\((?:\.\./media/KaTeX_(?:Main-Regular|Math-Italic|Size\d)|data:font)[^}]*\}")
_RULE = re.compile(r"(?<=\})\.katex[^{}]*\{[^{}]*\}")
_EXPORT = re.compile(r"export ?\{ ?([\w$]+) as default ?\};?")


@cache
def katex_parts() -> tuple[str, str]:
    """A script that sets `window.katex`, and its style sheet. Both are empty if Streamlit no longer has them."""
    spec = find_spec("streamlit")  # which does not import it
    static = Path(spec.origin if spec and spec.origin else __file__).parent / "static" / "static"
    module = "".join(path.read_text("utf-8") for path in sorted(static.glob("js/katex.*.js"))[:1])
    sheet = "".join(path.read_text("utf-8") for path in sorted(static.glob("css/index.*.css")))
    script, exports = _EXPORT.subn(r"window.katex=\1;", module)
    if exports != 1 or not (rules := _RULE.findall(sheet)):
        return "", ""

    def inline(url: re.Match[str]) -> str:
        return f"data:font/woff2;base64,{base64.b64encode((static / url[1]).read_bytes()).decode()}"

    faces = re.sub(r"\.\./(media/[\w.-]+)", inline, "".join(_FACE.findall(sheet)))
    return f'(() => {{"use strict";{script}\n}})();', faces + "".join(rules)
