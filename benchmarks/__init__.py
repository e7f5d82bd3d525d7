"""The asv suite. It must run on old commits too, so it skips what a commit lacks."""

import os

if "ASV_ENV_DIR" in os.environ:  # there it outlives each commit's installation
    os.environ.setdefault("NUMBA_CACHE_DIR", os.path.join(os.environ["ASV_ENV_DIR"], "numba"))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
