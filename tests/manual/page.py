"""Reads pages of the manual.

`script PAGE` prints a shell script of its `sh` and `python` blocks, in order. A block that follows the line
`<!-- file: NAME -->` is written to that file instead. Other blocks, such as `console`, are only for reading.

`links PAGE...` fails if a relative link names a missing file or heading, or a path into the sources is stale.
"""

import re
import shlex
import sys
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n+)?```(\w*)\n(.*?)^```$", re.M | re.S)

# Plain curl exits 0 whatever the server answers. A page that shows a refusal on purpose adds `|| true`.
PRELUDE = 'curl() { [[ $* == *--fail* ]] || set -- --fail "$@"; command curl "$@"; }'


def script(page):
    steps = []
    for name, language, body in BLOCK.findall(page.read_text()):
        if name:
            steps.append(f"printf %s {shlex.quote(body)} > {shlex.quote(name)}")
        elif language == "sh":
            steps.append(body)
        elif language == "python":
            steps.append(f"python3 -c {shlex.quote(body)}")
    return "\n".join([PRELUDE, *steps]) if steps else ""


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", re.sub(r"`[^`\n]*`", "", prose(page))):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"{page}: broken link {link}"
    for path in re.findall(r"`((?:solver|api|server|web|tests|tools|deploy|mk)/[\w./-]*)`", prose(page)):
        if "NAME" not in path and not (REPOSITORY / path).exists():
            yield f"{page}: there is no {path}"


if __name__ == "__main__":
    action, *names = sys.argv[1:]
    if action == "script":
        print(script(Path(names[0])))
    else:
        sys.exit("\n".join(fault for name in names for fault in broken_links(Path(name))) or None)
