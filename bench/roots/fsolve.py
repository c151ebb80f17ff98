"""Runs SciPy's fsolve, with room for more calls and digits than its defaults give."""

import numpy as np
from caller import ask, receive
from scipy.optimize import fsolve


def as_text(x: np.ndarray) -> list[str]:
    return [repr(float(value)) for value in x]


def equations(x: np.ndarray) -> list[float]:
    return [float(value) for value in ask({"x": as_text(x)})["f"]]


request = receive()
while True:
    x, _, flag, _ = fsolve(equations, request["x0"], full_output=True, xtol=1e-12, maxfev=100_000)
    request = ask({"x": as_text(x), "converged": flag == 1})
