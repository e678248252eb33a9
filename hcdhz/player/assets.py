"""The player's files as text, for the Streamlit components and for the stand-alone page."""

import posixpath
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files

_IMPORT = re.compile(r'^import (?:\{(?P<names>[^}]*)\}|\* as (?P<all>\w+)) from "(?P<path>\.[\w./-]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) ([\w$]+))|^export \{\};$", re.MULTILINE)
_UNSUPPORTED = re.compile(r"^(?:import|export) .*", re.MULTILINE)
_DOC_COMMENT = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)
_REGISTERS_TRACES = re.compile(r";([\w$]{1,9})(\.register\(\[(?:[\w$]+\(\),){30})")


@cache
def asset(name: str) -> str:
    return (files("hcdhz.player") / "static" / name).read_text(encoding="utf-8")


@cache
def script(entry: str) -> str:
    """One module made of `entry` and all that it imports, since neither host can follow an import."""
    return join_modules(entry, asset)


@cache
def plotly_script() -> str:
    """With only the scatter trace, until `Plotly.registerAll()`: setting up the others is most of its time to load."""
    source = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    return _REGISTERS_TRACES.sub(r";\1.registerAll=()=>\1\2", source, count=1)  # with no match, it stays whole


def join_modules(entry: str, read: Callable[[str], str]) -> str:
    """Each imported module becomes a function that returns its exports, so that it keeps a scope of its own."""
    exports: dict[str, list[str]] = {}
    parts = ["const $modules = {};"]

    def body(name: str, importers: tuple[str, ...]) -> str:
        source = _DOC_COMMENT.sub("", read(name))
        exports[name] = [export for export in _EXPORT.findall(source) if export]
        source = _EXPORT.sub("", _IMPORT.sub(lambda line: binding(line, (*importers, name)), source))
        for line in _UNSUPPORTED.findall(source):
            if importers or not line.startswith("export default "):
                raise ValueError(
                    f"{name}: cannot join `{line}`. Import by name from a relative path, and put `export` "
                    "before a const, a function or a class. Only the entry has a default export."
                )
        return source

    def binding(line: re.Match[str], importers: tuple[str, ...]) -> str:
        name = posixpath.normpath(posixpath.join(posixpath.dirname(importers[-1]), line["path"]))
        if name in importers:
            raise ValueError(f"These modules import each other: {' → '.join([*importers, name])}.")
        if name not in exports:
            source = body(name, importers)
            parts.append(f'$modules["{name}"] = (() => {{\n{source}return {{ {", ".join(exports[name])} }};\n}})();')
        if line["all"]:
            return f'const {line["all"]} = $modules["{name}"];'
        wanted = [item.split()[::2] for item in line["names"].split(",") if item.strip()]  # [name] or [name, alias]
        if missing := [item[0] for item in wanted if item[0] not in exports[name]]:
            raise ValueError(f"{importers[-1]} imports {missing[0]}, which {name} does not export.")
        return f'const {{ {", ".join(": ".join(item) for item in wanted)} }} = $modules["{name}"];'

    main = body(entry, ())
    return "\n".join([*parts, main])
