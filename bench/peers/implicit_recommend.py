"""Times the implicit library's top-10 on all cores, and prints its queries a second as one line of JSON.

usage: implicit_recommend.py USERS RANK

It scores every user whatever the factors hold, so random ones of the right shape stand in for a fit.
"""

import json
import multiprocessing
import os
import sys
import time

import implicit
import numpy as np
import scipy.sparse
import threadpoolctl

K = 10
ASKING = 1000
LINKS_EACH = 5
SECONDS = 3


def rate(users: int, rank: int, blas_threads: int, batch: int) -> float:
    random = np.random.default_rng(1)
    threadpoolctl.threadpool_limits(1, "blas")
    model = implicit.als.AlternatingLeastSquares(factors=rank, use_gpu=False, num_threads=blas_threads)
    model.user_factors = random.standard_normal((ASKING, rank), dtype=np.float32)
    model.item_factors = random.standard_normal((users, rank), dtype=np.float32)
    places = np.repeat(np.arange(ASKING), LINKS_EACH), random.integers(users, size=ASKING * LINKS_EACH)
    links = scipy.sparse.csr_matrix((np.ones(ASKING * LINKS_EACH, np.float32), places), shape=(ASKING, users))
    calls = [(at if batch == 1 else np.arange(at, at + batch), links[at : at + batch]) for at in range(0, ASKING, batch)]

    threadpoolctl.threadpool_limits(blas_threads, "blas")
    made = 0
    began = time.perf_counter()
    while time.perf_counter() - began < SECONDS:
        model.recommend(*calls[made % len(calls)], N=K)
        made += 1
    return made * batch / (time.perf_counter() - began)


def main(users: int, rank: int) -> None:
    cores = os.cpu_count()
    with multiprocessing.Pool(cores) as pool:

        def best(batch: int) -> float:
            process_a_core = sum(pool.starmap(rate, [(users, rank, 1, batch)] * cores, chunksize=1))
            return max(process_a_core, rate(users, rank, cores, batch))

        print(json.dumps({"one user a call": best(1), "1,000 users a call": best(ASKING)}))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
