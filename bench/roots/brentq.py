"""Runs SciPy's brentq on a function that lives in the caller: it asks for each value, and is sent it."""

from caller import ask, receive
from scipy.optimize import brentq

request = receive()
while True:
    root = brentq(lambda x: float(ask({"x": x})["f"]), *request["bracket"], **request["options"])
    request = ask({"root": root})
