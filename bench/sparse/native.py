"""Times CHOLMOD and SciPy's splu for native.ts, which sends a line of JSON and then any raw numbers."""

import ctypes
import json
import os
import sys
import timeit
from collections.abc import Callable

# CHOLMOD asks OpenMP for four threads whatever the machine has, which can cost it a factor of 3.
os.environ["OMP_THREAD_LIMIT"] = "1"

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import SuperLU, splu

SHIM = "bench/.build/cholmod.so"
METHODS = {"simplicial": 0, "supernodal": 1}


def read(count: int, kind: type = np.float64) -> np.ndarray:
    return np.frombuffer(sys.stdin.buffer.read(8 * count)).astype(kind)


def address(array: np.ndarray) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Problem:
    def __init__(self, n: int, entries: int, methods: list[str], with_splu: bool) -> None:
        starts, rows, values = read(n + 1, np.int32), read(entries, np.int32), read(entries)
        self.matrix = csc_matrix((values, rows, starts), (n, n))
        self.order, self.b = read(n, np.int32), read(n)
        self.jobs: dict[str, Callable[[], object]] = {"splu": self.splu}
        self.report = {"error": self.error_of(self.splu().solve(self.b)) if with_splu else 0}
        if methods:
            self.prepare_cholmod(methods)

    def splu(self) -> SuperLU:
        """With the fastest options for a symmetric definite matrix."""
        return splu(self.matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})

    def error_of(self, x: np.ndarray) -> float:
        return float(abs(self.matrix @ x - self.b).max() / abs(x).max())

    def prepare_cholmod(self, methods: list[str]) -> None:
        shim = ctypes.CDLL(SHIM)
        shim.analyse.restype = ctypes.c_double
        shim.solve.restype = ctypes.POINTER(ctypes.c_double)
        n, matrix = len(self.b), self.matrix
        shim.load(n, *map(address, [matrix.indptr, matrix.indices, matrix.data, self.b]))
        for name in methods:
            method = METHODS[name]
            self.report["nonzeros"] = shim.analyse(method, None)
            shim.analyse(method, address(self.order))
            shim.factor(method)
            x = np.ctypeslib.as_array(shim.solve(method), (n,))
            self.report["error"] = max(self.report["error"], self.error_of(x))
            self.jobs[f"{name} factor"] = lambda method=method: shim.factor(method)
            self.jobs[f"{name} solve"] = lambda method=method: shim.solve(method)
            self.jobs[f"{name} analysis"] = lambda method=method: shim.analyse(method, None)


def main() -> None:
    for line in iter(sys.stdin.buffer.readline, b""):
        request = json.loads(line)
        if "job" in request:
            answer = 1000 * timeit.timeit(problem.jobs[request["job"]], number=request["calls"]) / request["calls"]
        else:
            problem = Problem(request["n"], request["entries"], request["methods"], request["withSplu"])
            answer = problem.report
        print(json.dumps(answer), flush=True)


main()
