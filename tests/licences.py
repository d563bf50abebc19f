#!/usr/bin/env python3
"""Checks the licences of the crates that glyphwalk ships, and that NOTICES.md holds their notices.

With --write, it rewrites NOTICES.md.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
# A company may ship a closed product under each of these. Of a choice, the earliest is taken.
ALLOWED = [
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "0BSD",
    "CC0-1.0",
    "Unlicense",
    "MIT",
    "ISC",
    "Zlib",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "Unicode-3.0",
    "Bitstream-Vera",
    "MPL-2.0",
]
NOTICE_FILE = re.compile(r"licen[cs]e|notice|copying|copyright", re.IGNORECASE)
NOT_SHIPPED = {"tests", "test", "benches", "examples", "fuzz", "doc", "docs", ".github"}
HEAD = """# Notices

glyphwalk is under [MIT](LICENSE-MIT) or [Apache-2.0](LICENSE-APACHE), as you choose. Its binary and its Python package
also hold the work of others, listed below: crates, and the fonts and tables that those embed. Ship this file with them.
The Verilog and the C that glyphwalk generates hold none of it.

Crates under MPL-2.0 are used unchanged, and their source is published under their names and versions.
`tests/licences.py --write` makes this file from `Cargo.lock`.
"""

Crate = dict[str, Any]


def shipped_crates() -> list[Crate]:
    """Those that some target links into the command or the Python package. Build tools and macros are not shipped."""
    command = ["cargo", "metadata", "--format-version", "1", "--locked"]
    metadata = json.loads(subprocess.check_output(command, cwd=ROOT))
    crates = {crate["id"]: crate for crate in metadata["packages"]}
    uses = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    found, waiting = set(), list(metadata["workspace_members"])
    while waiting:
        crate = waiting.pop()
        if crate not in found and not any("proc-macro" in target["kind"] for target in crates[crate]["targets"]):
            found.add(crate)
            waiting += [use["pkg"] for use in uses[crate] if any(way["kind"] is None for way in use["dep_kinds"])]
    return sorted((crates[crate] for crate in found if crates[crate]["source"]), key=title)


def title(crate: Crate) -> str:
    return f"{crate['name']} {crate['version']}"


def chosen_licences(expression: str) -> list[str] | None:
    """The licences to obey for an SPDX expression, or None if every choice has one that is not allowed."""
    chosen = []
    for term in expression.split(" AND "):
        choices = [choice.strip() for choice in re.split(r" OR |/", term.strip("()"))]
        chosen.append(next((licence for licence in ALLOWED if licence in choices), ""))
    return chosen if all(chosen) else None


def notices_of(crate: Crate, licences: list[str]) -> list[str]:
    """Apache's text is in LICENSE-APACHE, so its crates add only their NOTICE and the notices of what they embed."""
    folder, texts = Path(crate["manifest_path"]).parent, []
    for file in sorted(folder.rglob("*")):
        parts = file.relative_to(folder).parts
        if not file.is_file() or not NOTICE_FILE.search(file.name) or NOT_SHIPPED & set(parts) or file.suffix == ".rs":
            continue
        text = "\n".join(line.rstrip() for line in file.read_text(errors="replace").splitlines()).strip("\n")
        is_a_choice = len(parts) == 1 and licences == ["Apache-2.0"] and "notice" not in file.name.lower()
        if not is_a_choice and "TERMS AND CONDITIONS FOR USE, REPRODUCTION" not in text:
            texts.append(text)
    return texts


def main() -> int:
    by_licence: defaultdict[str, list[str]] = defaultdict(list)
    by_notice: defaultdict[str, list[str]] = defaultdict(list)
    for crate in shipped_crates():
        licences = chosen_licences(crate["license"] or "")
        if licences is None:
            print(f"{title(crate)} is under {crate['license']}, which is not allowed", file=sys.stderr)
            return 1
        by_licence[" and ".join(licences)].append(title(crate))
        for text in dict.fromkeys(notices_of(crate, licences)):
            by_notice[text].append(title(crate))
    rows = "".join(f"| {licence} | {', '.join(crates)} |\n" for licence, crates in sorted(by_licence.items()))
    texts = "".join(f"\n## {', '.join(crates)}\n\n````text\n{text}\n````\n" for text, crates in by_notice.items())
    model = (ROOT / "sw/model/builtin/NOTICE").read_text()
    notices = f"{HEAD}\n## The built-in model\n\n{model}\n## Crates\n\n| Licence | Crates |\n|---|---|\n{rows}{texts}"
    if sys.argv[1:] == ["--write"]:
        (ROOT / "NOTICES.md").write_text(notices)
    elif (ROOT / "NOTICES.md").read_text() != notices:
        print("NOTICES.md is out of date: run tests/licences.py --write", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
