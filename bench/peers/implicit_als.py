"""Times the implicit library's ALS on all cores, and prints its lists and timings as one line of JSON.

usage: implicit_als.py CELLS.csv QUERIES.txt ROWS COLUMNS RANK ITERATIONS
"""

import json
import os
import sys
import time

import implicit
import numpy as np
import scipy.sparse
import threadpoolctl

K = 10


def main(cells_path: str, queries_path: str, rows: int, columns: int, rank: int, iterations: int) -> None:
    cells = np.loadtxt(cells_path, delimiter=",", ndmin=2)
    places = cells[:, 0].astype(np.int32), cells[:, 1].astype(np.int32)
    matrix = scipy.sparse.csr_matrix((cells[:, 2].astype(np.float32), places), shape=(rows, columns))
    queries = np.loadtxt(queries_path, dtype=np.int32, ndmin=1)

    # Its own threads do the work, and it warns that threaded BLAS beneath them is slower.
    threadpoolctl.threadpool_limits(1, "blas")
    model = implicit.als.AlternatingLeastSquares(factors=rank, iterations=iterations, use_gpu=False, random_state=1)
    began = time.perf_counter()
    model.fit(matrix, show_progress=False)
    fit_seconds = time.perf_counter() - began

    links = [matrix[row] for row in queries]
    query_seconds = float("inf")
    for blas_threads in (1, os.cpu_count()):
        threadpoolctl.threadpool_limits(blas_threads, "blas")
        began = time.perf_counter()
        lists = [model.recommend(row, own, N=K + 1)[0].tolist() for row, own in zip(queries, links)]
        query_seconds = min(query_seconds, (time.perf_counter() - began) / len(queries))

    print(json.dumps({"fitSeconds": fit_seconds, "querySeconds": query_seconds, "lists": lists}))


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], *map(int, sys.argv[3:]))
