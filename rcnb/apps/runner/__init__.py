"""Finding notebooks, running them through papermill, and filing their results."""

import sys

# jsonschema, which nbformat loads, does without this checker of web addresses. It would add over
# a second to every run, to build a grammar that no notebook needs.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
