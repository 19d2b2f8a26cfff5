"""Running one notebook through papermill, on a kernel of this very interpreter."""

import json
import logging
import os
import re
import subprocess
from dataclasses import asdict
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.asynchronous import AsyncKernelClient
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from rcnb.apps.runner import ONE_THREAD, warm_start
from rcnb.apps.runner.catalogue import Job
from rcnb.paper import Paper

_START_SECONDS = 120
# rcnb's form, or Python's own with its place and kind. Python indents the line that it quotes.
_START = r"(?:.*:\d+: \w*)?Warning: "
_WARNING = re.compile(rf"^{_START}(.*(?:\n(?!{_START})\S.*)*)", re.MULTILINE)


class NotebookError(Exception):
    """A notebook did not run to its end. The message gives the cause."""


class Kernel(AsyncKernelManager):
    """A kernel for one notebook. `execute` blocks its thread; any other thread may `kill`."""

    def __init__(self, forker: warm_start.Parent | None = None) -> None:
        # The libraries log what they then raise; the runner reports it once, in its own words.
        quiet = logging.getLogger("papermill")
        quiet.disabled = True
        # With no folders to search, "python3" can only be this interpreter's own ipykernel.
        specs = KernelSpecManager(kernel_dirs=[])
        super().__init__(kernel_name="python3", kernel_spec_manager=specs, log=quiet)
        self._clients: list[AsyncKernelClient] = []
        if forker:
            self.provisioner = warm_start.Provisioner(kernel_spec=self.kernel_spec, parent=self)
            self.provisioner.forker = forker

    def client(self, **kwargs: object) -> Any:
        """Remember each client: papermill closes none on a kernel that it did not start."""
        self._clients.append(super().client(**kwargs))
        return self._clients[-1]

    def kill(self) -> None:
        """End the kernel's process, if it has one, which makes `execute` fail."""
        if process := getattr(self.provisioner, "process", None):
            process.kill()

    def execute(
        self, notebook: NotebookNode, job: Job, staging: Path, timeout: int, **hooks: object
    ) -> NotebookNode:
        """The executed notebook, which saves its files in `staging`. `hooks` are nbclient's."""
        executed = None
        try:
            run_sync(self.start_kernel)(
                env=environment(staging, job.paper, job.drawings),
                cwd=job.directory and str(job.directory),
                extra_arguments=["--HistoryManager.hist_file=:memory:"],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            executed = papermill.execute_notebook(
                notebook,
                None,
                job.values,
                kernel_name="python3",
                language="python",
                progress_bar=False,
                start_timeout=_START_SECONDS,
                execution_timeout=timeout,
                km=self,
                **hooks,
            )
        except papermill.PapermillExecutionError as error:
            cause = _cause(error.ename, error.evalue)
            raise NotebookError(f"{cause} (code cell {error.exec_count})") from None
        except CellTimeoutError:
            raise NotebookError(f"a cell took over {timeout} s; --timeout allows more") from None
        except DeadKernelError:
            raise NotebookError("its kernel died, perhaps for lack of memory") from None
        finally:
            for client in self._clients:
                client.stop_channels()
            if self.has_kernel:
                run_sync(self.shutdown_kernel)(now=executed is None)
        _raise_hidden_errors(executed)
        return executed


def environment(
    output_dir: Path, paper: Paper | None, drawings: Path | None = None
) -> dict[str, str]:
    """The variables of a kernel that saves to `output_dir`.

    As a parameter, the staging folder's name would be written into the notebook.
    """
    variables = os.environ | ONE_THREAD | {"PYTHONHASHSEED": "0"}
    variables.pop("MPLBACKEND", None)
    variables["RCNB_PAPER"] = json.dumps(asdict(paper)) if paper else ""
    return variables | {"RCNB_OUTPUT_DIR": str(output_dir), "RCNB_DRAWINGS": str(drawings or "")}


def warnings_in(cell: NotebookNode) -> list[str]:
    """The warnings that a cell printed, each on one line."""
    printed = "".join(output.text for output in cell.outputs if output.get("name") == "stderr")
    return [" ".join(message.split()) for message in _WARNING.findall(printed)]


def _raise_hidden_errors(notebook: NotebookNode) -> None:
    """papermill takes `sys.exit(0)`, and an exception shown inside a widget, for success."""
    for cell in notebook.cells:
        if cell.metadata.papermill.exception:
            raise NotebookError(f"it exited before its end (code cell {cell.execution_count})")
    saved = notebook.metadata.get("widgets", {}).values()
    for widget in (widget for one in saved for widget in one["state"].values()):
        for output in widget["state"].get("outputs", []):
            if output["output_type"] == "error":
                raise NotebookError(f"{_cause(output['ename'], output['evalue'])} (in a widget)")


def _cause(kind: str, message: str) -> str:
    return re.sub(r"\x1b\[[0-9;]*m", "", f"{kind}: {message}" if message else kind)
