"""Finding notebooks, running them through papermill, and filing their results."""

import sys

# For processes that fill the cores between them, so that the linear algebra starts no threads.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)


def skip_slow_checker() -> None:
    """Hide a checker of web addresses from jsonschema. Only for processes that are rcnb's own.

    It would add over a second to every run, to build a grammar that no notebook needs.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
