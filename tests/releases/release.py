"""Hold later versions to a released commit.

python tests/releases/release.py record COMMIT   write tests/releases/COMMIT/, to be committed
python tests/releases/release.py notebooks       run each release's notebooks on today's package
"""

import csv
import io
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
RELEASES = sorted(path.parent for path in HERE.glob("*/offered.json"))


def unpack(commit, folder, *paths):
    command = ["git", "archive", "--format=zip", commit, *paths]
    archive = subprocess.run(command, cwd=HERE.parents[1], stdout=subprocess.PIPE)
    if archive.returncode:
        sys.exit(
            f"This clone lacks commit {commit}. If it is shallow, run `git fetch --unshallow`."
        )
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)


def record(commit):
    with tempfile.TemporaryDirectory() as tree:
        unpack(commit, tree)
        command = [sys.executable, __file__, "write", str(HERE / commit)]
        subprocess.check_call(command, cwd=tree, env=os.environ | {"PYTHONPATH": tree})


def write(folder):
    """Runs on the released package: what it offers, and one of each kind of file that it stores."""
    import survey

    folder = Path(folder)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    store_statistics(folder)
    store_schedule(folder)
    store_results(folder)
    text = json.dumps(survey.offered(), indent=1, ensure_ascii=False)
    one_line_lists = re.sub(r"\[\n[^{}]*?\n *\]", lambda found: " ".join(found[0].split()), text)
    (folder / "offered.json").write_text(one_line_lists + "\n", encoding="utf-8")


def command(line, *paths):
    arguments = [sys.executable, "-m", "rcnb", *shlex.split(line), *map(str, paths)]
    subprocess.check_call(arguments, stdout=subprocess.DEVNULL)


def store_statistics(folder):
    import survey

    import rcnb

    path = folder / "statistics.toml"
    command("fit data/examples/steel_tests.csv --column 'yield stress' --nominal 400 --save", path)
    command(
        "fit data/examples/concrete_tests.csv --column 'cube strength' --nominal 25 "
        "--where grade=25 --drop-repeats --cube-factor 0.8 --save",
        path,
    )
    rcnb.get_statistics(path).table().to_csv(folder / "entries.csv", index=False)
    survey.stored_indices(path).to_csv(folder / "indices.csv", index=False)


def store_schedule(folder):
    command(
        "assess data/examples/building_forces.csv --code aci318-19 --dead Dead,Finishes "
        "--live Live --wind WindX,WindY --quake QuakeX,QuakeY "
        "--sections data/examples/building_sections.csv --save-schedule",
        folder / "schedule.csv",
    )
    command("assess --code aci318-19", folder / "schedule.csv", "--out", folder / "assessed.csv")


def store_results(folder):
    """A run and a sweep, without their pictures and notebooks, which nothing reads again."""
    command("run 00 -p live_to_dead 1 -p codes aba,aci318-19 --paper --out", folder / "results")
    command("run 00 --sweep fc 25 30 --out", folder / "sweep")
    for path in [*folder.rglob("*.png"), *folder.rglob("*.pdf"), *folder.rglob("*.ipynb")]:
        path.unlink()
    for path in folder.rglob("run.yaml"):
        text = path.read_text("utf-8").replace(str(Path.cwd()), "a/folder/that/is/gone")
        path.write_text(text, "utf-8")


def has_headings(path, headings):
    if not (headings and path.exists()):
        return path.exists()
    with path.open(encoding="utf-8") as file:
        return set(headings) <= set(next(csv.reader(file)))


def notebooks():
    """Run them as a user's copies, away from the checkout; they must save what they saved then."""
    for release in RELEASES:
        with tempfile.TemporaryDirectory() as folder:
            unpack(release.name, folder, "notebooks")
            copies = sorted(map(str, Path(folder).glob("notebooks/*.ipynb")))
            if subprocess.call([sys.executable, "-m", "rcnb", "run", *copies], cwd=folder):
                sys.exit(f"The notebooks of release {release.name} no longer run")
            files = json.loads((release / "offered.json").read_bytes())["files"]
            if lost := [f for f in files if not has_headings(Path(folder, "results", f), files[f])]:
                sys.exit(f"The notebooks of release {release.name} no longer save {lost}")
        print(f"The {len(copies)} notebooks of release {release.name} still run")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["record", commit]:
            record(commit)
        case ["write", folder]:
            write(folder)
        case ["notebooks"]:
            notebooks()
        case _:
            sys.exit(__doc__)
