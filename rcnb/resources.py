"""Where the notebooks and data live, in a checkout or in an installed wheel."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_PACKAGE = Path(__file__).resolve().parent
IS_CHECKOUT = (_PACKAGE.parent / "pyproject.toml").is_file() and not (_PACKAGE / "bundled").is_dir()
ROOT = _PACKAGE.parent if IS_CHECKOUT else _PACKAGE / "bundled"
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
DOCS = ROOT / "docs"


def read_data(name: str) -> "pd.DataFrame":
    """Read `data/<name>.csv`, skipping the `#` lines at its top that credit the source."""
    import pandas as pd

    path = DATA / f"{name}.csv"
    lines = path.read_text(encoding="utf-8").splitlines()
    credit = next(row for row, line in enumerate(lines) if not line.startswith("#"))
    return pd.read_csv(path, skiprows=credit, encoding="utf-8")


def printed_table(name: str) -> "pd.DataFrame":
    """Numbers as a source printed them, from `data/printed/`. For comparing only.

    Parameters
    ----------
    name : str
        A file's name without `.csv`; a wrong one lists them all. Each file's first lines give its
        source and units.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> import rcnb
    >>> len(rcnb.printed_table("iran_beta"))
    704
    """
    from rcnb import checks

    known = sorted(path.stem for path in (DATA / "printed").glob("*.csv"))
    return read_data(f"printed/{checks.choice('name', name, known)}")
