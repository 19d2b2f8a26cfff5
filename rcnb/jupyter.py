"""Telling IPython how rcnb's values show themselves, without loading them or any drawing code."""

import sys

_SHOWN = {
    "rcnb.concrete.columns": ["Column"],
    "rcnb.concrete.rules.code_rules": ["Code"],
    "rcnb.studies.statistics": ["Statistics"],
    "rcnb.reliability.results": ["MeanValueResult", "FormResult", "SormResult", "SamplingResult"],
}


def register_views() -> None:
    """Register the views with IPython, if this is running in it."""
    ipython = sys.modules.get("IPython")
    if not (shell := ipython and ipython.get_ipython()):
        return
    for module, names in _SHOWN.items():
        for name in names:
            shell.display_formatter.mimebundle_formatter.for_type_by_name(module, name, _view)


def _view(value: object) -> dict[str, str]:
    from rcnb.report.views import view

    return view(value)
