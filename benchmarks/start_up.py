"""What a fresh Python takes to its first β, and the command to answer, over the bare imports."""

import subprocess
import sys
from functools import partial

from timing import race

from rcnb.studies.indices import METHODS

BARE = ["-c", "import numpy, pandas, scipy.special"]
FIRST_INDEX = "import rcnb; rcnb.column_reliability(rcnb.thesis_column(), method={!r})"
JOBS = {f"first β by {method}": ["-c", FIRST_INDEX.format(method)] for method in METHODS} | {
    f"rcnb {word}": ["-m", "rcnb", word] for word in ("--help", "list")
}


def python(arguments: list[str]) -> None:
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)


def main() -> None:
    (bare, *times), _ = race(*(partial(python, one) for one in (BARE, *JOBS.values())), rounds=5)
    print(f"Importing numpy, pandas and scipy.special takes {bare:.2f} s")
    for name, seconds in zip(JOBS, times, strict=True):
        print(f"  {name}: {seconds / bare:.2f} times")


if __name__ == "__main__":
    main()
