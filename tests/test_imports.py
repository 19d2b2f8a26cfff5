"""Importing any module of rcnb leaves the process as it was."""

import subprocess
import sys

# The libraries are loaded first: what they do on import is not rcnb's doing.
SCRIPT = """
import ast, asyncio, importlib, logging, os, pathlib, random, signal, sys, threading, warnings
import matplotlib, numpy, pandas, rcnb

sys.modules["rfc3987_syntax"] = checker = type(sys)("checker")  # the real one takes a second
root = pathlib.Path(rcnb.__file__).parent
files = sorted(root.rglob("*.py"))
for node in (node for file in files for node in ast.parse(file.read_bytes()).body):
    for name in [node.module] if isinstance(node, ast.ImportFrom) else getattr(node, "names", []):
        if not (name := getattr(name, "name", name)).startswith("rcnb"):
            importlib.import_module(name)
del sys.modules["rfc3987_syntax"]

def state():
    loggers = logging.root.manager.loggerDict.items()
    return {
        "blocked": [name for name, module in sys.modules.items() if module is None],
        "process": [dict(os.environ), os.getcwd(), list(sys.path), threading.active_count()],
        "hooks": [sys.excepthook, sys.unraisablehook, sys.stdout, sys.stdout.encoding],
        "signals": [signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)],
        "warnings": [warnings.showwarning, list(warnings.filters)],
        "logging": [logging.root.level, [n for n, one in loggers if getattr(one, "disabled", 0)]],
        "matplotlib": repr(matplotlib.rcParams),
        "numbers": [numpy.geterr(), numpy.get_printoptions(), random.getstate()],
        "pandas": [pandas.get_option(f"display.{name}") for name in ("max_rows", "width")],
    }

before = state()
for file in files:
    parts = file.relative_to(root.parent).with_suffix("").parts
    importlib.import_module(".".join(parts).removesuffix(".__init__"))
    assert state() == before, (file.name, [key for key in before if state()[key] != before[key]])
print(len(files))
"""


def test_importing_every_module_changes_nothing():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stderr == "" and int(done.stdout) > 50
