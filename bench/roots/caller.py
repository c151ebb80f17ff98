"""For a solver whose function lives in the process that started it."""

import json
import sys


def receive() -> dict:
    line = sys.stdin.readline()
    return json.loads(line) if line else sys.exit()


def ask(message: dict) -> dict:
    print(json.dumps(message), flush=True)
    return receive()
