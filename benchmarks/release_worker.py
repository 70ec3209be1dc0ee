"""Searches the ranges that `release.py` asks for. It runs on any version of labs, so it uses little of it."""

import json
import sys
import time

from labs.engines import space_for
from labs.problem import Problem


def main() -> None:
    kind, n, bound = json.loads(sys.stdin.readline())
    space = space_for(Problem(kind, n), "auto")
    searcher = space.searcher()
    print(json.dumps([space.size, getattr(space, "grain", 1)]), flush=True)
    for start, stop in map(json.loads, sys.stdin):
        seconds = [0.0, 0.0]  # searching, and setting up
        position = start
        while position < stop:
            began = time.process_time()
            step = searcher.advance(position, stop, bound)
            is_setup = step.stop == position and not getattr(step, "is_partial", False)
            seconds[is_setup] += time.process_time() - began
            position = step.stop
        print(json.dumps(seconds), flush=True)


if __name__ == "__main__":
    main()
