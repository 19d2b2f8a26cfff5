"""Which of a notebook's warnings a figure depends on, followed through its variables.

A note belongs to the statement that was running when it arose, and passes to every variable
that is computed from that statement's results. Where in doubt, it passes.
"""

import ast
import inspect
import re
import sys
import traceback
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from rcnb.report.captions import Note
from rcnb.report.rerun import cells

_MUTATORS = {"append", "extend", "update", "add", "insert", "setdefault"}
_OWN_SCOPE = ast.FunctionDef | ast.Lambda | ast.ListComp | ast.DictComp | ast.GeneratorExp
# The syntax tree lists these parts of a statement after the names that they give values to.
_RUN_FIRST = ("generators", "iter", "value")


@dataclass
class Provenance:
    """The notes of the notebook that runs in `namespace`, each with its cell and line."""

    namespace: Mapping[str, object] = field(default_factory=dict, repr=False)
    notes: list[tuple[tuple[int, int], Note]] = field(default_factory=list)

    def follow_warnings(self) -> None:
        """Show each warning once, without its path, and note every time that it arises."""
        shown = set()

        def show(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
            text = " ".join(str(message).split())
            if issubclass(category, UserWarning | RuntimeWarning):
                self.add(text)
            if text not in shown:
                shown.add(text)
                print(f"Warning: {text}", file=sys.stderr)

        warnings.showwarning = show
        warnings.filterwarnings("always", category=UserWarning, append=True)

    def add(self, note: Note) -> None:
        """Attach `note` to the statement that is running."""
        self.notes.append((self._place(), note))

    def current(self) -> list[Note]:
        """The notes that the running statement depends on, oldest first."""
        if not self.notes:
            return []
        now = self._place()
        carried: dict[str, set[int]] = defaultdict(set)  # each variable's notes, by their places
        functions: dict[str, set[str]] = {}  # the variables that each reads when it is called
        for cell, statement in self._statements():
            lines = range(statement.lineno, (statement.end_lineno or statement.lineno) + 1)
            places = {(cell, line) for line in lines}
            reads, writes = _variables(statement)
            found = {k for k, (place, _) in enumerate(self.notes) if place in places}
            found = found.union(*(carried[name] for name in _reached(reads, functions)))
            if now in places:
                return [self.notes[k][1] for k in sorted(found)]
            is_function = isinstance(statement, ast.FunctionDef)
            for name in writes:
                functions[name], carried[name] = (reads, set()) if is_function else (set(), found)
        return [note for place, note in self.notes if place[0] == now[0]]

    def _place(self) -> tuple[int, int]:
        """The running cell, and its line that the present call started from."""
        stack = traceback.walk_stack(inspect.currentframe())
        lines = [line for frame, line in stack if frame.f_globals is self.namespace]
        return len(cells(self.namespace)) - 1, lines[-1] if lines else 0

    def _statements(self) -> Iterator[tuple[int, ast.stmt]]:
        for cell, source in enumerate(cells(self.namespace)):
            with suppress(SyntaxError, ValueError):
                yield from ((cell, statement) for statement in ast.parse(source).body)


def _variables(statement: ast.stmt) -> tuple[set[str], set[str]]:
    """The variables that a statement reads before it sets them, and those that it sets."""
    reads: set[str] = set()

    def visit(node: ast.AST, writes: set[str]) -> set[str]:
        match node:
            case ast.Name(name, ast.Load()) | ast.AugAssign(ast.Name(name)) if name not in writes:
                reads.add(name)
            case ast.FunctionDef(name) | ast.arg(name):
                writes.add(name)
        inside = set(writes) if isinstance(node, _OWN_SCOPE) else writes
        for _, part in sorted(ast.iter_fields(node), key=lambda one: one[0] not in _RUN_FIRST):
            for child in part if isinstance(part, list) else [part]:
                if isinstance(child, ast.AST):
                    visit(child, inside)
        # `rows = ...` sets a variable, and so do `rows["x"] = ...` and `rows.append(...)`.
        is_stored = isinstance(getattr(node, "ctx", None), ast.Store)
        if is_stored or getattr(node, "attr", "") in _MUTATORS:
            writes.add(re.split(r"\W", ast.unparse(node))[0])
        return writes

    writes = visit(statement, set())
    # A branch that is not taken leaves the earlier value.
    return reads | (writes if isinstance(statement, ast.If) else set()), writes


def _reached(names: set[str], functions: dict[str, set[str]]) -> set[str]:
    while more := set().union(*(functions.get(name, ()) for name in names)) - names:
        names = names | more
    return names
