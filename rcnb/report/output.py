"""Starting a notebook, showing its figures and sentences, and saving them if it has a folder."""

import base64
import os
import sys
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from rcnb import grid
from rcnb.atomic import write_file
from rcnb.paper import Paper
from rcnb.parameters import require_known, settle_injected
from rcnb.report import captions, escaping
from rcnb.report.captions import Caption
from rcnb.report.figure_data import numbers_of
from rcnb.report.pictures import FORMATS, add_title, figure_bytes, pickled, png_bytes
from rcnb.report.printing import paper as printing
from rcnb.report.printing.labels import change_labels
from rcnb.report.printing.layout import lone_panel
from rcnb.report.provenance import Provenance
from rcnb.report.rerun import Setting, opening, run_settings
from rcnb.report.style import use_style
from rcnb.report.words import reworded, with_titles


def start(namespace: dict[str, object]) -> "Output":
    """Set the style, and return the object through which a notebook shows and saves its results.

    Under plain papermill it first refuses a misspelt or ill-typed parameter, and converts the
    others to their declared types. It shows the parameters that differ from the defaults.

    Parameters
    ----------
    namespace : dict
        The notebook's `globals()`, with the parameters `output_dir` and `figure_formats`. The
        environment variable `RCNB_OUTPUT_DIR` stands in for an empty `output_dir`, since nbval
        cannot pass parameters.

    Returns
    -------
    Output

    Examples
    --------
    >>> import rcnb
    >>> output_dir, figure_formats = "results", ["png", "pdf"]
    >>> output = rcnb.report.start(globals())
    >>> output.folder.name, output.formats
    ('results', ('png', 'pdf'))
    """
    settle_injected(namespace)
    use_style()
    if paper := Paper.from_environment():
        printing.use_style(paper)
    pd.set_option("display.max_rows", 120, "display.max_columns", 40, "display.width", 120)
    pd.set_option("display.max_colwidth", None, "display.html.use_mathjax", False)
    folder = namespace["output_dir"] or os.environ.get("RCNB_OUTPUT_DIR")
    formats = grid.choice_list("figure_formats", namespace["figure_formats"], FORMATS)
    parameters = run_settings(namespace)
    escaping.note_parameters(one.value for one in parameters.values())
    if changed := {name: one for name, one in parameters.items() if one.is_changed}:
        text = dict.fromkeys(["text/markdown", "text/plain"], opening(changed))
        display(text, metadata={"rcnb_changed": list(changed)}, raw=True)
    provenance = Provenance(namespace)
    provenance.follow_warnings()
    path = Path(str(folder)) if folder else None
    return Output(path, tuple(formats), parameters=parameters, provenance=provenance, paper=paper)


def say(text: str) -> None:
    """Show Markdown, for sentences that quote computed numbers.

    Parameters
    ----------
    text : str
        Markdown, which may be indented. A parameter of the notebook that it quotes, such as a
        file's name, is shown as it was typed. Pass any other text of a user through `literal`.

    Returns
    -------
    None

    Examples
    --------
    >>> import rcnb
    >>> rcnb.report.say(f"The index is **{3.094:.2f}**.")  # outside Jupyter, it is printed
    {'text/markdown': 'The index is **3.09**.', 'text/plain': 'The index is **3.09**.'}
    """
    text = textwrap.dedent(text).strip()
    display({"text/markdown": escaping.for_markdown(text), "text/plain": text}, raw=True)


@dataclass(frozen=True)
class Output:
    """Where a notebook's results go. `start` makes it.

    Parameters
    ----------
    folder : str or Path, optional
        It gets the subfolders `figures` and `tables`. With none, results are only shown.
    formats : tuple of str
        Any of "png", "pdf" and "svg". A PNG is always saved.
    parameters, provenance, paper
        What `start` knows of the run: its parameters, its warnings, and any form for a paper.

    Examples
    --------
    >>> import rcnb
    >>> output = rcnb.report.start({"output_dir": "", "figure_formats": ["png"]})
    >>> output.folder is None
    True
    """

    folder: Path | None = None
    formats: tuple[str, ...] = ("png",)
    _: KW_ONLY
    parameters: Mapping[str, Setting] = field(default_factory=dict, repr=False, compare=False)
    provenance: Provenance = field(default_factory=Provenance, repr=False, compare=False)
    paper: Paper | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "folder", Path(self.folder) if self.folder else None)

    def at_defaults(self, *names: str, but: Iterable[str] = ()) -> bool:
        """Whether parameters of the notebook have their defaults.

        Parameters
        ----------
        *names : str
            The parameters that count. With none, all count except the seed.
        but : list of str
            Parameters that do not count.

        Returns
        -------
        bool

        Examples
        --------
        >>> import rcnb
        >>> rcnb.report.Output().at_defaults(but=["fc"])
        True
        """
        spared = [but] if isinstance(but, str) else list(but)
        for name in [*names, *spared] if self.parameters else []:
            require_known(name, self.parameters, "this notebook")
        counted = set(names or self.parameters.keys() - {"seed"}) - set(spared)
        return not any(one.is_changed for name, one in self.parameters.items() if name in counted)

    def reliable(self, results: pd.DataFrame) -> pd.DataFrame:
        """The rows whose `status` is "ok". A caption counts those that its figure lost.

        Parameters
        ----------
        results : DataFrame
            With a column `status`. If no row is "ok", a ValueError gives the reason.

        Returns
        -------
        DataFrame

        Examples
        --------
        >>> import rcnb
        >>> import pandas as pd
        >>> results = pd.DataFrame({"beta": [3.1, 9.9], "status": ["ok", "no sample failed"]})
        >>> rcnb.report.Output().reliable(results).beta.tolist()
        [3.1]
        """
        is_ok = results.status == "ok"
        if len(results) and not is_ok.any():
            raise ValueError(f"no row has a reliable index: {results.status.iloc[0]}")
        if not is_ok.all():
            titled = with_titles(results)
            self.provenance.add(captions.Dropped(titled[~is_ok], titled[is_ok]))
        return results[is_ok]

    def figure(
        self,
        figure: Figure,
        name: str,
        title: str,
        settings: str = "",
        data: pd.DataFrame | None = None,
        *,
        rows: pd.DataFrame | None = None,
        save: Sequence[str] = ("beta",),
        thesis: bool | None = None,
        panels: str | None = None,
    ) -> None:
        """Title and show a figure, and save it as `figures/<name>.png` with its numbers as CSV.

        Parameters
        ----------
        figure : Figure
            Any matplotlib figure. It is closed.
        name : str
            Of its files. A name such as `fig_5_17` is a thesis figure, which bears that number
            if it shows the thesis's case, and is otherwise "after" it.
        title, settings : str
            The two lines of the caption, as plain text.
        data : DataFrame, optional
            The numbers to save, in place of those chosen from `rows`.
        rows : DataFrame, optional
            The plotted rows of a result. The caption states the inputs that they share, and the
            CSV has their inputs and every column that the figure uses.
        save : list of str
            Further columns of `rows` to save.
        thesis : bool, optional
            Whether this is the thesis's case. Without it the `rows` decide if they can, and else
            any changed parameter makes it "after". A case that we had to guess is always "after".
        panels : str, optional
            The column of `rows` that the panels go by. For a paper each is then also saved alone,
            as `<name>_1` and so on.

        Examples
        --------
        >>> import rcnb
        >>> import tempfile
        >>> import pandas as pd
        >>> rows = pd.DataFrame({"age": [0, 25, 50], "beta": [3.2, 3.0, 2.4]})
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     output = rcnb.report.Output(folder)
        ...     output.figure(rcnb.report.curves(rows, x="age"), "ageing", "An ageing column")
        ...     sorted(path.name for path in output.folder.glob("figures/*"))
        {'image/png': ..., 'text/plain': 'An ageing column'}
        ['ageing.csv', 'ageing.png']
        """
        if panels and rows is None:
            raise ValueError("panels names a column of rows, so give rows too")
        rows = None if rows is None else with_titles(rows)
        numbers = numbers_of(figure, data, rows, save)
        notes, noted = self.provenance.current(), len(self.provenance.notes)

        def caption(part: pd.DataFrame | None, panel: tuple[str, int] | None = None) -> Caption:
            verdicts = [thesis, captions.is_thesis_case(name, part, panel), self.at_defaults()]
            is_same = next(verdict for verdict in verdicts if verdict is not None)
            shared = "" if part is None else captions.settings(part)
            stated = "; ".join(filter(None, [shared, reworded(settings)]))
            remarks = captions.remarks(notes, data if part is None else part)
            return Caption(name, panel[1] + 1 if panel else 0, is_same, title, stated, remarks)

        whole = caption(rows)
        groups = rows.groupby(panels, sort=False) if panels and rows is not None else []
        parts = [(caption(part, (str(panels), k)), level) for k, (level, part) in enumerate(groups)]
        plt.close(figure)
        change_labels(figure, reworded)
        escaping.show_as_typed(figure, [data, rows])
        add_title(figure, whole.lines())
        picture, problems = png_bytes(figure), []
        if paper := self.paper:
            for part, level in parts:
                if paper.only in (None, part.name) and numbers is not None:
                    own = numbers[numbers[panels] == level] if panels in numbers else numbers
                    problems += self._print(paper, lone_panel(figure, part.panel - 1), part, own)
            if paper.only in (None, name):
                problems += self._print(paper, figure, whole, numbers)
        elif self.folder:
            vector = {one: figure_bytes(figure, one) for one in self.formats if one != "png"}
            self._save(name, vector | {"png": picture}, numbers)
        del self.provenance.notes[noted:]  # matplotlib's remarks on this drawing concern no other
        about = {"name": name, "title": whole.heading, "settings": whole.settings}
        names = [part.name for part, _ in parts]
        extras = {"warnings": whole.remarks, "panels": names, "problems": problems}
        display(
            {"image/png": base64.b64encode(picture).decode(), "text/plain": whole.heading},
            metadata={"rcnb": about | {key: found for key, found in extras.items() if found}},
            raw=True,
        )
        if kept := os.environ.get("RCNB_DRAWINGS"):  # a sweep redraws its runs on shared axes
            with suppress(Exception):  # one that holds a lambda cannot be kept; its PNG then serves
                write_file(Path(kept, f"{name}.pickle"), pickled(figure))

    def table(self, data: pd.DataFrame, name: str) -> None:
        """Save a table as `tables/<name>.csv`, to six significant figures.

        Parameters
        ----------
        data : DataFrame
            Its index is saved only if it has a name.
        name : str

        Examples
        --------
        >>> import rcnb
        >>> import tempfile
        >>> import pandas as pd
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     output = rcnb.report.Output(folder)
        ...     output.table(pd.DataFrame({"beta": [3.14159265]}), "indices")
        ...     (output.folder / "tables" / "indices.csv").read_text().split()
        ['beta', '3.14159']
        """
        if self.folder:
            write_file(self.folder / "tables" / f"{name}.csv", _csv_bytes(data))

    def _print(
        self, paper: Paper, figure: Figure, caption: Caption, numbers: pd.DataFrame | None
    ) -> list[str]:
        """Save the form for a paper, and return what is wrong with it."""
        subtitle, problems = printing.lay_out(paper, figure)
        has_band = bool(figure.findobj(lambda artist: artist.get_gid() == "band"))
        text = caption.for_paper(subtitle, has_band).encode()
        self._save(caption.name, printing.files(figure, self.formats) | {"txt": text}, numbers)
        problems = [f"{caption.name} at {paper.width:g} mm: {problem}" for problem in problems]
        for problem in problems:
            print(f"Warning: {problem}", file=sys.stderr)
        return problems

    def _save(self, name: str, files: dict[str, bytes], numbers: pd.DataFrame | None) -> None:
        if self.folder:
            files = files | ({} if numbers is None else {"csv": _csv_bytes(numbers)})
            # The PNG comes last, since a runner takes it as the sign that the figure is whole.
            for suffix in sorted(files, key=lambda suffix: suffix == "png"):
                write_file(self.folder / "figures" / f"{name}.{suffix}", files[suffix])


def _csv_bytes(data: pd.DataFrame) -> bytes:
    named_index = any(name is not None for name in data.index.names)
    return data.to_csv(index=named_index, float_format="%.6g", lineterminator="\n").encode()
