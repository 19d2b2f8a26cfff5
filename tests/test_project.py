"""The project's shape: its dependencies, and the direction of its imports."""

import ast
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from functools import partial
from importlib.metadata import packages_distributions
from importlib.util import resolve_name

import figure_checks
import pytest
import yaml

import rcnb
from rcnb import moved, report
from rcnb.resources import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
CORE = ["reliability", "concrete", "studies"]
LAYERS = [{"reliability", "concrete"}, {"studies"}, {"report"}, {"chapters"}, {"apps"}]
CORE_LIBRARIES = {"numpy", "scipy", "pandas"}
REPORT_LIBRARIES = CORE_LIBRARIES | {"matplotlib", "seaborn", "IPython", "PIL"}
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))


def imported(source, package=""):
    """The dotted name of everything that some code imports."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def imports(folder):
    """Pairs of a file and the dotted name of something that it imports."""
    for path in folder.rglob("*.py"):
        package = ".".join(path.relative_to(ROOT).parent.parts)
        yield from ((path.name, name) for name in imported(path.read_bytes(), package))


def notebook_imports(path):
    cells = json.loads(path.read_bytes())["cells"]
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return [name for source in sources for name in imported(source)]


def libraries(names):
    return {name.split(".")[0] for name in names} - {"rcnb", *sys.stdlib_module_names}


def plain(requirement):
    """conda spells some names with `_`, and its dask includes the `distributed` extra."""
    return re.sub(r"\[.*\]", "", requirement).replace("_", "-").lower()


def test_environment_yml_agrees_with_pyproject():
    *listed, pip, from_pip = yaml.safe_load((ROOT / "environment.yml").read_bytes())["dependencies"]
    *not_on_conda_forge, itself = from_pip["pip"]
    wanted = [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["test"]]
    wanted.append("python" + PROJECT["requires-python"])
    assert sorted(map(plain, listed + not_on_conda_forge)) == sorted(map(plain, wanted))
    assert (pip, itself) == ("pip", "--editable .")


def test_every_library_that_the_package_imports_is_a_dependency():
    required = {re.split("[<>=]", plain(item))[0] for item in PROJECT["dependencies"]}
    used, providers = (
        libraries(name for _, name in imports(ROOT / "rcnb")),
        packages_distributions(),
    )
    assert {name for name in used if not required & set(map(plain, providers[name]))} == set()


@pytest.mark.parametrize("folder", [*CORE, "report", "chapters"])
def test_imports_point_down_the_layers(folder):
    place = next(place for place, layer in enumerate(LAYERS) if folder in layer)
    barred = set().union(*LAYERS[place:]) - {folder}
    found = list(imports(ROOT / "rcnb" / folder))
    assert [one for one in found if one[1].removeprefix("rcnb.").split(".")[0] in barred] == []
    allowed = CORE_LIBRARIES if folder in CORE else REPORT_LIBRARIES
    assert libraries(name for _, name in found) <= allowed


def test_an_index_needs_only_the_core_and_its_three_libraries():
    needed = CORE_LIBRARIES | {"rcnb", "dateutil", "pytz", "tzdata", "six"}  # pandas needs the rest
    blocked = [*packages_distributions().keys() - needed - sys.stdlib_module_names]
    blocked += ["rcnb.report", "rcnb.chapters", "rcnb.apps"]
    statistics = str(ROOT / "tests/releases/5b4a8c4/statistics.toml")
    program = f"""
import sys
class Blocker:
    def find_spec(self, name, *_):
        if name in {blocked!r}:
            raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Blocker())
import rcnb
column = rcnb.rectangle(400, 400, 60, 0.02, fc=28, fy=420, bars=(4, 2))
methods = ["mean-value", "hybrid", "form", "monte-carlo", "importance"]
rcnb.column_reliability(column, statistics={statistics!r}, method=methods, samples=50_000)
rcnb.form(*rcnb.column_limit_state(column, rcnb.Load(1150, 46), rcnb.Load(520, 20.8)))
print(rcnb.column_reliability(column, "aci318-19", 0.3, "us", length=4000).beta.item())
"""
    beta = float(subprocess.check_output([sys.executable, "-W", "ignore", "-c", program]))
    assert beta == pytest.approx(3.135, abs=0.03)  # from an independent implementation


def test_the_default_method_waits_for_no_slow_import():
    program = """
import sys, rcnb
rcnb.column_reliability(rcnb.thesis_column())
print(*{"scipy.stats", "scipy.optimize", "matplotlib", "papermill"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program]).split() == []


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_imports_the_helper_and_at_most_one_other_folder(path):
    names = [name.split(".") for name in notebook_imports(path) if name.startswith("rcnb.")]
    assert [name for name in names if name[1] in CORE] == []
    folders = {tuple(name[1:3]) for name in names if name[1] in ("chapters", "apps")}
    number = int(path.name[:2])
    assert len(folders) <= (number < 24)  # chapters/ is closed to new studies
    assert number > 11 or folders <= {("chapters", "thesis")}


@pytest.fixture(scope="module")
def without_apps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("helper")
    shutil.copytree(ROOT / "rcnb", folder / "rcnb", ignore=shutil.ignore_patterns("apps"))
    shutil.copytree(ROOT / "data", folder / "data")
    shutil.copy(ROOT / "pyproject.toml", folder)
    # The kernel that papermill finds starts whichever `python` comes first.
    programs = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    run = partial(
        subprocess.run,
        cwd=folder,
        env=os.environ | {"PATH": programs, "PYTHONPATH": str(folder), "RCNB_DRAWINGS": "drawings"},
        capture_output=True,
    )
    assert b"No module named 'rcnb.apps'" in run([sys.executable, "-c", "import rcnb.apps"]).stderr
    return run


@pytest.mark.parametrize("path", NOTEBOOKS[:12], ids=lambda path: path.stem)
def test_the_thesis_runs_under_plain_papermill_without_the_tools(path, without_apps):
    drawings = without_apps.keywords["cwd"] / "drawings"
    shutil.rmtree(drawings, ignore_errors=True)
    done = without_apps([sys.executable, "-m", "papermill", path, path.name])
    assert done.returncode == 0, done.stderr.decode()[-2000:]
    # The same run shows that every label has its Persian, and every line its legend.
    assert figure_checks.faults_in(drawings) == []


def test_nothing_of_ours_uses_an_old_name():
    names = [name for _, name in imports(ROOT / "rcnb")]
    names += [name for folder in ("tests", "benchmarks") for _, name in imports(ROOT / folder)]
    names += [name for path in NOTEBOOKS for name in notebook_imports(path)]
    old = tuple(name.replace(":", ".").rstrip("/") + "." for name in moved.NEW_NAMES)
    assert [name for name in names if f"{name}.".startswith(old)] == []


@pytest.mark.parametrize("package", [rcnb, report], ids=["rcnb", "report"])
def test_every_public_function_says_what_it_takes_and_gives_with_an_example(package):
    lacking = []
    for name in package.__all__:
        thing = getattr(package, name)
        text = inspect.getdoc(thing)
        wanted = ["Parameters\n---", ">>> "] + ["Returns\n---"] * inspect.isfunction(thing)
        listed = " ".join(re.findall(r"(?m)^\**(\w[\w, *]*?)(?: : .*)?$", text)).replace(",", " ")
        lacking += [(name, part) for part in wanted if part not in text]
        lacking += [
            (name, one) for one in inspect.signature(thing).parameters if one not in listed.split()
        ]
    assert lacking == []
