"""Runs SciPy's brentq on a function that lives in the caller: it asks for each value, and is sent it."""

import json
import sys

from scipy.optimize import brentq


def ask(message):
    print(json.dumps(message), flush=True)
    line = sys.stdin.readline()
    return json.loads(line) if line else sys.exit()


request = json.loads(sys.stdin.readline())
while True:
    root = brentq(lambda x: float(ask({"x": x})["f"]), *request["bracket"], **request["options"])
    request = ask({"root": root})
