"""Joins the JavaScript modules in js/ into one script, so that no Node is needed.

A notebook's widget is a single text, and a page opened from a file cannot import another file.
Modules keep to three forms: ``import { a, b } from "./x.js";``, ``export`` before a declaration,
and ``import a from "./x.js" with { type: "text" };``, which gives that module's own bundle.
"""

import json
import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).resolve().with_name("js")

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "([^"]+)";$', re.M)
_IMPORT_TEXT = re.compile(r'^import (\w+) from "([^"]+)" with \{ type: "text" \};$', re.M)
_EXPORT = re.compile(r"^export (?=(?:const|class|function) (\w+))", re.M)


@cache
def bundle(*entries: str) -> str:
    """An expression that runs these modules, and whose value holds all that they export."""
    modules: dict[str, str] = {}
    for entry in entries:
        _add(entry, modules)
    exports = ", ".join(f'...modules["{entry}"]' for entry in entries)
    body = "".join(modules.values())
    return f'(() => {{\n"use strict";\nconst modules = {{}};\n{body}return {{ {exports} }};\n}})()'


def stylesheet() -> str:
    return (FOLDER / "page/simulator.css").read_text(encoding="utf-8")


def _add(name: str, modules: dict[str, str]) -> None:
    """Add a module after those that it imports."""
    if name in modules:
        return
    path = FOLDER / name

    def resolved(relative: str) -> str:
        return (path.parent / relative).resolve().relative_to(FOLDER).as_posix()

    def imported(match: re.Match[str]) -> str:
        _add(resolved(match[2]), modules)
        return f'const {match[1]} = modules["{resolved(match[2])}"];'

    source = _IMPORT.sub(imported, path.read_text(encoding="utf-8"))
    exports = ", ".join(_EXPORT.findall(source))
    source = _IMPORT_TEXT.sub(
        lambda match: f"const {match[1]} = {json.dumps(bundle(resolved(match[2])))};",
        _EXPORT.sub("", source),
    )
    if stray := re.search(r"^(import|export)\b.*", source, re.M):
        raise ValueError(f"{name} has a line that cannot be bundled: {stray[0]}")
    modules[name] = f'modules["{name}"] = (() => {{\n{source}return {{ {exports} }};\n}})();\n'
