"""The child process of the plugin. It reads one JSON request a line, and answers with lines of progress and one more.

It lives until its input closes, and keeps the stages of earlier requests in memory. A request is cancelled by making
the file that it names: a thread that waited on the input would, on Windows, block the loading of libraries.
"""

import json
import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from watershed._version import __version__
from watershed.core.progress import Progress
from watershed.errors import PlacedError, WatershedError
from watershed.qgis_bridge import PROTOCOL

Send = Callable[[dict[str, Any]], None]
# Where each stage starts and ends in a whole plan, by its usual share of the time.
_STAGE_SHARES = {
    "Reading the DEM": (0.0, 0.05),
    "Working on disk, to stay within memory": (0.0, 0.0),
    "Routing the flow": (0.05, 0.25),
    "Laying out the drains": (0.25, 0.45),
    "Measuring the basins": (0.45, 0.5),
    "Sizing the drains": (0.5, 0.55),
    "Finding the least cost": (0.55, 0.75),
    "Finding the crossings": (0.25, 0.45),
    "Sizing the culverts": (0.45, 0.65),
    "Sizing the ditches": (0.65, 0.75),
    "Designing the dikes": (0.05, 0.75),
    "Working out the flows": (0.05, 0.75),
    "Writing the results": (0.75, 1.0),
}


class _CancelledError(Exception):
    pass


def _reporter(send: Send, cancel_file: Path) -> Progress:
    told = ("", 0.0)

    def report(stage: str, done_share: float) -> None:
        nonlocal told
        if cancel_file.exists():
            raise _CancelledError
        start, end = _STAGE_SHARES.get(stage, (0, 0))
        if (now := (stage, max(told[1], round(start + done_share * (end - start), 2)))) != told:
            told = now
            send({"stage": stage, "share": now[1]})

    return report


def serve(send: Send) -> None:
    send({"version": __version__, "protocol": PROTOCOL})
    if not (line := sys.stdin.buffer.readline()):  # the plugin only asked who we are
        return

    from watershed.qgis_bridge.jobs import JOBS
    from watershed.runtime.memory import Memory
    from watershed.runtime.resources import using_resources

    memory = Memory()
    while line:
        request = json.loads(line)
        try:
            progress = _reporter(send, Path(request["cancel_file"]))
            with memory.in_use(), using_resources(progress):
                result = JOBS[request["job"]](progress, **request["arguments"])
            send({"result": result | {"worked": memory.worked}})
        except _CancelledError:
            send({"cancelled": True})
        except WatershedError as error:
            message = error.in_language(request.get("language", "en"))
            send({"refusal": message, "place": error.place if isinstance(error, PlacedError) else None})
        except BrokenPipeError:
            return
        except Exception:
            send({"failure": traceback.format_exc()})
        line = sys.stdin.buffer.readline()


def main() -> None:
    # What a library prints must not pass for an answer.
    with os.fdopen(os.dup(1), "w", encoding="ascii") as answers:
        os.dup2(2, 1)
        serve(lambda answer: print(json.dumps(answer, allow_nan=False), file=answers, flush=True))


if __name__ == "__main__":
    main()
