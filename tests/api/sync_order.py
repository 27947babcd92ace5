"""Usage: sync_order.py TRACE DATA_FOLDER

Replays a trace from `strace -f -y`, and keeps track of what a power cut would lose: bytes written since their file's
last sync, and names made since their folder's last sync. Nothing that a checkpoint, a summary of success or a reply of
success stands for may be among that.
"""

import re
import sys
from collections import Counter
from os.path import basename, dirname, join, normpath

DATA = sys.argv[2]
EXPENDABLE = {"log", "progress.json", ".lock", "task.json"}  # written again by the next start
unsynced_bytes, unsynced_names, says_succeeded = set(), set(), set()
checked = Counter()


def calls():
    """Each successful call, at the moment that it returned."""
    begun = {}
    with open(sys.argv[1], encoding="utf-8") as trace:
        for line in trace:
            thread, text = line.strip().split(maxsplit=1)
            if text.endswith("<unfinished ...>"):
                begun[thread] = text.removesuffix(" <unfinished ...>")
                continue
            if text.startswith("<..."):
                text = begun.pop(thread) + text.split("resumed>", 1)[1]
            if call := re.fullmatch(r"(\w+)\((.*)\) += \d+(<.*>)?", text):
                yield call[1], call[2]


def require(moment, folder, spared=()):
    checked[moment] += 1
    for kind, paths in (("the bytes", unsynced_bytes), ("the name", unsynced_names)):
        for path in paths:
            inside = path.startswith(folder + "/") and basename(path) not in EXPENDABLE
            above = moment == "replies" and (f"{folder}/".startswith(f"{path}/") or path == f"{DATA}/undular.db-wal")
            if (inside or above) and (kind, path) not in spared:
                sys.exit(f"a power cut at the last of {checked[moment]} {moment} could lose {kind} of {path}")


def rename(old, new):
    own_name = [("the name", old)]
    if re.search(r"/result/checkpoint/(latest|closing)\.json$", new):
        require("checkpoints", dirname(dirname(new)), own_name)
    if new.endswith("/summary.json") and old in says_succeeded:
        require("summaries", dirname(new), own_name)
    (unsynced_bytes.add if old in unsynced_bytes else unsynced_bytes.discard)(new)
    unsynced_names.add(new)
    remove(old)


def remove(path):
    for paths in (unsynced_bytes, unsynced_names, says_succeeded):
        paths.discard(path)


for name, arguments in calls():
    file = (re.match(r"\w+<([^>]*)>", arguments) or [None, ""])[1]
    named = [normpath(join(file, path)) for path in re.findall(r'"([^"]*)"', arguments)]
    if name in ("write", "pwrite64", "ftruncate"):
        unsynced_bytes.add(file)
        if r'\"status\": \"succeeded\"' in arguments:
            says_succeeded.add(file)
    elif name in ("fsync", "fdatasync"):
        unsynced_bytes.discard(file)
        unsynced_names -= {path for path in unsynced_names if dirname(path) == file}
    elif name == "syncfs":
        unsynced_bytes.clear()
        unsynced_names.clear()
    elif name.startswith(("mkdir", "link")) or (name.startswith("open") and "O_CREAT" in arguments):
        if not named[-1].endswith("-wal"):  # which every connection opens so
            unsynced_names.add(named[-1])
    elif name.startswith("rename"):
        rename(*named)
    elif name.startswith(("unlink", "rmdir")):
        remove(named[0])
    elif name.startswith("send") and r'\"status\":\"succeeded\"' in arguments:
        job = re.search(r'{\\"id\\":\\"(\w+)', arguments)[1]
        require("replies", f"{DATA}/jobs/{job}/result")

print(", ".join(f"{checked[moment]} {moment}" for moment in ("checkpoints", "summaries", "replies")))
