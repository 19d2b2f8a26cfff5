"""A sweep's summary: each CSV of its runs merged, and each figure's pictures side by side."""

import io
import math
import textwrap
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

import pandas as pd
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from rcnb.apps.files.writing import as_text
from rcnb.apps.runner import manifest, record
from rcnb.apps.runner.job import Job
from rcnb.atomic import deferred_interrupts, write_file

FOLDER = "sweep"
_WIDEST_TILE, _MARGIN, _LETTER = 1100, 16, 22  # pixels


def summarise(
    folder: Path,
    sweeps: Mapping[str, Sequence[str]],
    bases: Sequence[Job],
    done: Sequence[Job],
    failed: Sequence[Job],
) -> None:
    """Replace the summary in `folder` by one of the runs just `done`, and of no earlier run."""
    makers: dict[str, list[Job]] = defaultdict(list)
    for job in done:
        for file in manifest.read(job.folder)[job.notebook.name].files:
            makers[file].append(job)
    made: dict[str, bytes] = {}
    for file in sorted(makers):
        path = PurePosixPath(file)
        name = "_".join(path.parts[1:])
        name = f"{path.parts[0]}_{name}" if name in made else name
        try:
            if path.suffix == ".csv":
                made[name] = _merged(file, makers[file])
            elif path.suffix == ".png":
                made[name] = _side_by_side(file, makers[file], [*sweeps.values()])
        except (ValueError, OSError) as error:
            warnings.warn(f"{file} is left out of {folder}: {error}", stacklevel=1)
    stale = _earlier_files(folder) - made.keys()
    summary = {
        "sweep": {key: list(values) for key, values in sweeps.items()},
        "failed": [job.label for job in failed],
        "notebooks": {job.notebook.name: record.describe(job) for job in bases},
        "files": list(made),
    }
    with deferred_interrupts():
        for name, content in made.items():
            write_file(folder / name, content)
        for name in stale:
            (folder / name).unlink()
        record.write(folder, summary)


def _earlier_files(folder: Path) -> set[str]:
    with suppress(ValueError):
        listed = record.read(folder).get("files", [])
        return {path.name for path in folder.iterdir() if path.name in listed}
    return set()


def _merged(file: str, jobs: Sequence[Job]) -> bytes:
    """The runs' rows under their keys. Cells are carried over as text, digit for digit."""
    tables = [pd.read_csv(job.folder / file, dtype=str, keep_default_na=False) for job in jobs]
    merged = pd.concat(tables, ignore_index=True)
    for position, (key, _) in enumerate(jobs[0].point):
        values = pd.Series([job.point[position][1] for job in jobs])
        swept = values.repeat([len(table) for table in tables]).reset_index(drop=True)
        if key in merged:
            own = merged.pop(key)
            numbers = [pd.to_numeric(column, errors="coerce") for column in (own, swept)]
            if not ((own == swept) | (numbers[0] == numbers[1])).all():
                merged.insert(position, f"{key}_of_row", own)
        is_numbers = swept.str.fullmatch(r"[-+\d.,eE ]+")
        merged.insert(position, key, swept.where(is_numbers, as_text(swept)))
    return merged.to_csv(index=False, lineterminator="\n").encode()


def _side_by_side(file: str, jobs: Sequence[Job], axes: Sequence[Sequence[str]]) -> bytes:
    pictures = [io.BytesIO((job.folder / file).read_bytes()) for job in jobs]
    tiles = [Image.open(picture).convert("RGBA") for picture in pictures]
    for tile in tiles:
        tile.thumbnail((_WIDEST_TILE, tile.height), Image.Resampling.LANCZOS)
    width = max(tile.width for tile in tiles)
    letters = max(int(width / (0.62 * _LETTER)), 1)
    labels = [
        [line for pair in job.point for line in textwrap.wrap(" = ".join(pair), letters)]
        for job in jobs
    ]
    heading = round(1.35 * _LETTER * max(map(len, labels)))
    cell = width + _MARGIN, heading + max(tile.height for tile in tiles) + _MARGIN
    places = _places(jobs, axes)
    columns, rows = (max(along) + 1 for along in zip(*places, strict=True))
    sheet = Image.new("RGB", (columns * cell[0] + _MARGIN, rows * cell[1] + _MARGIN), "white")
    font = ImageFont.truetype(str(findfont("DejaVu Sans:bold")), _LETTER)
    for (column, row), tile, label in zip(places, tiles, labels, strict=True):
        x, y = _MARGIN + column * cell[0], _MARGIN + row * cell[1]
        ImageDraw.Draw(sheet).text((x + 8, y), "\n".join(label), fill="black", font=font)
        sheet.paste(tile, (x, y + heading), tile)
    buffer = io.BytesIO()
    sheet.save(buffer, format="png", compress_level=3)
    return buffer.getvalue()


def _places(jobs: Sequence[Job], axes: Sequence[Sequence[str]]) -> list[tuple[int, int]]:
    """Each run's column and row. With several keys, the last runs across and the others down."""
    if len(axes) == 1:
        across = len(jobs) if len(jobs) <= 3 else math.ceil(math.sqrt(len(jobs)))
        return [(k % across, k // across) for k in range(len(jobs))]
    rows = list(dict.fromkeys(job.point[:-1] for job in jobs))
    columns = sorted({job.point[-1][1] for job in jobs}, key=list(axes[-1]).index)
    return [(columns.index(job.point[-1][1]), rows.index(job.point[:-1])) for job in jobs]
