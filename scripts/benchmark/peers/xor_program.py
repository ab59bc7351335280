"""The frustration index by the integer program of Aref, Mason and Wilson, in SciPy's milp.

Takes a file of lines `u v sign` and a limit in seconds. Prints the seconds of the solver
alone, and the lower and upper bounds that it reached.
"""

import math
import sys
import time

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array


def main() -> None:
    u, v, sign = np.loadtxt(sys.argv[1], dtype=np.int64, ndmin=2).T
    n, m = int(max(u.max(), v.max())) + 1, len(u)
    # An edge's variable is at least ±(x_u - x_v) if it is positive, or ±(x_u + x_v - 1).
    ones, rows, negative = np.ones(m), np.tile(np.arange(m), 3), (1 - sign) // 2
    columns = np.concatenate([n + np.arange(m), u, v])
    constraints = []
    for side in (1, -1):
        entries = np.concatenate([ones, -side * ones, side * sign])
        matrix = coo_array((entries, (rows, columns)), shape=(m, n + m))
        constraints.append(LinearConstraint(matrix, lb=-side * negative))
    upper = np.ones(n + m)
    upper[np.bincount(np.concatenate([u, v])).argmax()] = 0
    start = time.perf_counter()
    result = milp(
        np.concatenate([np.zeros(n), ones]),
        integrality=np.ones(n + m),
        bounds=Bounds(0, upper),
        constraints=constraints,
        options={"time_limit": float(sys.argv[2]), "mip_rel_gap": 0},
    )
    seconds = time.perf_counter() - start
    low = math.ceil(max(result.mip_dual_bound or 0, 0) - 1e-6)
    print(seconds, low, m if result.fun is None else round(result.fun))


if __name__ == "__main__":
    main()
