"""Times one of SciPy's solvers for runs.ts. An iterative one is stopped as soon as f is down to the target."""

import json
import sys
from collections.abc import Callable
from time import perf_counter

import numpy as np
from scipy.optimize import Bounds, least_squares, linprog, minimize
from scipy.sparse import csc_matrix, csr_matrix

LONGEST_SECONDS = 30
REPEATS = 3

Watch = Callable[[float], None]


class Stop(Exception):
    """Carries the f at which a run was stopped."""


def matrix_of(parts: list) -> csc_matrix:
    return csc_matrix(tuple(parts[0]), parts[1])


def obstacle(data: dict) -> list[Callable[[Watch], float]]:
    K, weight, lower = matrix_of(data["K"]).tocsr(), np.array(data["weight"]), np.array(data["lower"])

    def run(watch: Watch) -> float:
        def energy(x: np.ndarray) -> tuple[float, np.ndarray]:
            force = K @ x
            f = float(x @ (force / 2 + weight))
            watch(f)
            return f, force + weight

        options = {"ftol": 0, "gtol": 0}
        return minimize(energy, np.maximum(lower, 0), jac=True, bounds=Bounds(lower), method="L-BFGS-B", options=options).fun

    return [run]


def pose_graph(data: dict) -> list[Callable[[Watch], float]]:
    """With the exact sparse Jacobian, which costs less than differences on jac_sparsity. The first pose is left out."""
    edges, x0, (w, w_angle) = np.array(data["edges"]), np.array(data["x0"]), data["weights"]
    a, b, seen = 3 * edges[:, 0].astype(int), 3 * edges[:, 1].astype(int), edges[:, 2:].T
    k = np.arange(len(edges))
    rows = np.concatenate([k] * 5 + [k + len(k)] * 5 + [k + 2 * len(k)] * 2)
    columns = np.concatenate([a, a + 1, a + 2, b, b + 1] * 2 + [a + 2, b + 2])

    def parts(free: np.ndarray) -> tuple[np.ndarray, ...]:
        x = np.concatenate([x0[:3], free])
        return w * np.cos(x[a + 2]), w * np.sin(x[a + 2]), x[b] - x[a], x[b + 1] - x[a + 1], x[b + 2] - x[a + 2]

    def jacobian(free: np.ndarray) -> csr_matrix:
        c, s, dx, dy, _ = parts(free)
        turn = np.full(len(k), w_angle)
        values = np.concatenate([-c, -s, c * dy - s * dx, c, s, s, -c, -c * dx - s * dy, -s, c, -turn, turn])
        return csr_matrix((values, (rows, columns)))[:, 3:]

    def run(watch: Watch, **options: object) -> float:
        def residuals(free: np.ndarray) -> np.ndarray:
            c, s, dx, dy, turn = parts(free)
            r = np.concatenate([c * dx + s * dy - w * seen[0], c * dy - s * dx - w * seen[1], w_angle * (turn - seen[2])])
            watch(float(r @ r / 2))
            return r

        return least_squares(residuals, x0[3:], jacobian, ftol=1e-15, xtol=1e-15, gtol=1e-15, **options).cost

    exact = {"atol": 1e-12, "btol": 1e-12, "maxiter": 10 * len(x0), "regularize": False}
    return [run, lambda watch: run(watch, x_scale="jac", tr_options=exact)]


def linear_program(data: dict) -> list[Callable[[Watch], float]]:
    A, bounds = -matrix_of(data["A"]), [(low, None) for low in data["lower"]]

    def run(method: str) -> float:
        return linprog(data["costs"], A, np.zeros(A.shape[0]), [data["budget"]], [1], bounds, method).fun

    return [lambda _: run("highs-ds"), lambda _: run("highs-ipm")]


def time_run(run: Callable[[Watch], float], target: float) -> dict[str, float]:
    def watch(f: float) -> None:
        if f <= target or perf_counter() - start > LONGEST_SECONDS:
            raise Stop(f)

    start = perf_counter()
    try:
        f = run(watch)
    except Stop as stop:
        f = stop.args[0]
    return {"ms": 1000 * (perf_counter() - start), "f": f}


def main(name: str) -> None:
    data = json.load(sys.stdin)
    timings = []
    for run in {"L-BFGS-B": obstacle, "least_squares": pose_graph, "linprog": linear_program}[name](data):
        timings.append(time_run(run, data["target"]))
        if timings[-1]["ms"] < 1000:
            timings += [time_run(run, data["target"]) for _ in range(REPEATS - 1)]
    print(json.dumps(min(timings, key=lambda timing: (timing["f"] > data["target"], timing["ms"]))))


main(sys.argv[1])
