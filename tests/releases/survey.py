"""What one version of rcnb offers, as plain data. It describes whichever rcnb Python imports."""

import ast
import dataclasses
import inspect
import json
import re
import subprocess
import sys
import warnings
from importlib import import_module

import pandas as pd

import rcnb
from rcnb.resources import DATA, ROOT

# Calls whose results' columns or attributes are promised. Add one for each new kind of result.
CALLS = [
    "rcnb.column_strength(column)",
    "rcnb.interaction_diagram(column, points=8)",
    "rcnb.balanced_point(column)",
    "rcnb.resistance_statistics(column, 0.3)",
    "rcnb.column_reliability(column, wind_to_dead=1)",
    "rcnb.column_reliability(column, method='hybrid')",
    "rcnb.column_sensitivity(column, wind_to_dead=1)",
    "rcnb.column_sensitivity(column, correlation=0.5)",
    "rcnb.get_statistics('us').table()",
    "rcnb.assess(DATA / 'examples/schedule.csv', 'aci318-19')",
    "rcnb.fit_strength(DATA / 'examples/steel_tests.csv', column='yield stress', nominal=400)",
    "rcnb.column_reliability(caged, 'aci318-19', 0.3, e_over_b=0.1, length=4000)",
    "rcnb.column_strength(caged, 'aci318-19', 0.3, e_over_b=0.1, length=4000)",
    "schedule()",
    "rcnb.assess(schedule().head(1), 'aci318-19')",
    "rcnb.design_grid(column, 0.3)",
    "calibration()",
    "calibration().factors",
    "calibration().designs",
    "rcnb.least_steel(column, 'aba', 3, p_dead=1100, m_dead=80, p_live=500, m_live=45)",
    *(
        f"rcnb.{method}(lambda R: R - 7, {{'R': rcnb.normal(10, 0.1)}})"
        for method in ("mean_value", "form", "sorm", "monte_carlo", "importance_sampling")
    ),
    *(f"rcnb.printed_table({path.stem!r})" for path in sorted(DATA.glob("printed/*.csv"))),
]


def offered():
    return {
        "names": {name: describe(find(name)) for name in sorted(public_names())},
        "modules": modules(),
        "definitions": {module: definitions(module) for module in modules()},
        "results": {call: result_parts(call) for call in CALLS},
        "parameters": {path.stem: notebook_parameters(path) for path in notebooks()},
        "flags": {command: flags(command) for command in commands()},
        "files": saved_files(),
    }


def modules():
    """The modules that a program may import, or a pickle name."""
    paths = (path.relative_to(ROOT).with_suffix("") for path in ROOT.glob("rcnb/**/*.py"))
    names = (".".join(path.parts).removesuffix(".__init__") for path in paths)
    return sorted(name for name in names if name != "rcnb.__main__")


def definitions(module):
    """The functions and classes that a module defines, whether or not the manual names them."""
    tree = ast.parse(inspect.getsource(import_module(module)))
    defined = (node for node in tree.body if isinstance(node, ast.FunctionDef | ast.ClassDef))
    return sorted({node.name for node in defined if node.name[0] != "_"})


def notebooks():
    return sorted(ROOT.glob("notebooks/*.ipynb"))


def code_cells(path):
    cells = json.loads(path.read_bytes())["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


def public_names():
    """`rcnb.__all__`, what the notebooks and the manual import, and what they name in a module."""
    manual = "\n".join(page.read_text("utf-8") for page in ROOT.glob("docs/*.md"))
    sources = ["".join(cell["source"]) for path in notebooks() for cell in code_cells(path)]
    sources += re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    words = set(re.findall(r"\.(\w+)", "\n".join(sources)) + re.findall(r"`(\w+)[`(]", manual))
    names = {f"rcnb:{name}" for name in rcnb.__all__}
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "rcnb":
            for alias in node.names:
                names.add(f"{node.module}:{alias.name}")
                if inspect.ismodule(module := find(f"{node.module}:{alias.name}")):
                    names |= {f"{module.__name__}:{name}" for name in own_names(module) & words}
    return names


def own_names(module):
    return {
        name
        for name, value in vars(module).items()
        if getattr(value, "__module__", "").startswith(module.__name__) and name[0] != "_"
    }


def find(name):
    """What `from module import attribute` gives, for a name written `module:attribute`."""
    module, attribute = name.split(":")
    try:
        return getattr(import_module(module), attribute)
    except AttributeError:
        return import_module(f"{module}.{attribute}")


def describe(thing):
    if inspect.isclass(thing):
        own = [kind for kind in thing.__mro__ if kind.__module__.startswith("rcnb")]
        members = {name for kind in own for name in vars(kind) if name[0] != "_"}
        methods = sorted(name for name in members if inspect.isfunction(getattr(thing, name)))
        return {
            "arguments": arguments(thing),
            "attributes": sorted(members),
            "methods": {name: arguments(getattr(thing, name)) for name in methods},
        }
    return {"arguments": arguments(thing)} if callable(thing) else {}


def arguments(function):
    """Each argument's place, or `keyword`, and its default, as text."""
    found = {}
    for place, one in enumerate(inspect.signature(function).parameters.values()):
        if one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD):
            continue
        default = "required" if one.default is one.empty else plain(one.default)
        found[one.name] = f"{'keyword' if one.kind is one.KEYWORD_ONLY else place}: {default}"
    return found


def plain(default):
    """A frozen value may gain fields, so its type stands for it."""
    is_literal = isinstance(default, str | int | float | tuple | None)
    return repr(default) if is_literal else type(default).__name__


def result_parts(call):
    """The columns of a table, or the attributes of any other result."""
    column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420)

    def calibration():
        designs = rcnb.design_grid(column, e_over_h=[0.1, 1.0], live_to_dead=0.5)
        return rcnb.calibrate(designs, "aba", 3.2, ["phi_c"], "us", method="hybrid")

    def schedule():
        forces, sections = (DATA / f"examples/building_{one}.csv" for one in ("forces", "sections"))
        cases = {"dead": ["Dead"], "live": ["Live"], "wind": ["WindX"], "quake": ["QuakeX"]}
        return rcnb.export_schedule(forces, "aci318-19", **cases, sections=sections)

    caged = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(3, 3))
    known = {"rcnb": rcnb, "DATA": DATA, "column": column, "caged": caged}
    with warnings.catch_warnings(action="ignore"):
        result = eval(call, known | {"calibration": calibration, "schedule": schedule})
    if isinstance(result, pd.DataFrame):
        return list(result.columns)
    fields = dataclasses.fields(result) if dataclasses.is_dataclass(result) else []
    return sorted({name for name in dir(result) if name[0] != "_"} | {one.name for one in fields})


def notebook_parameters(path):
    cell = next(c for c in code_cells(path) if "parameters" in c["metadata"].get("tags", []))
    return {
        line.target.id: f"{ast.unparse(line.annotation)} = {ast.unparse(line.value)}"
        for line in ast.parse("".join(cell["source"])).body
    }


def help_text(*command):
    line = [sys.executable, "-m", "rcnb", *command, "--help"]
    return subprocess.check_output(line, cwd=ROOT, encoding="utf-8", errors="replace")


def commands():
    return re.findall(r"^    (\w+)  ", help_text(), re.MULTILINE)


def flags(command):
    options = re.findall(r"^  (-\S.*?)(?:  |$)", help_text(command), re.MULTILINE)
    return sorted(flag for line in options for flag in re.findall(r"(?<!\S)--?[a-z][\w-]*", line))


def saved_files():
    """Each file of the default run, with its headings if it is a table."""
    paths = sorted([*ROOT.glob("figures/*"), *ROOT.glob("tables/*")])
    return {
        path.relative_to(ROOT).as_posix(): (
            list(pd.read_csv(path, nrows=0).columns) if path.suffix == ".csv" else []
        )
        for path in paths
    }


def stored_indices(statistics):
    """Indices that rest on every entry of a statistics file."""
    columns = [rcnb.rectangle(400, 400, 60, 0.02, fc=fc, fy=400) for fc in (25, 30)]
    methods = ["form", "hybrid", "importance"]
    found = rcnb.column_reliability(columns, "aba", [0.1, 1.0], statistics, 0.5, [0, 1], 1, methods)
    return found[["fc", "e_over_h", "wind_to_dead", "method", "beta", "beta_error"]]
