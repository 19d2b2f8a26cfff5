"""Kernels forked from one process that has loaded the libraries, which saves each some seconds.

Each is still a new process with a new namespace. Only Linux forks safely.
"""

import gc
import importlib
import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

from rcnb.jupyter import register_views

_LIBRARIES = ["ipykernel.kernelapp", "ipykernel.debugger", "matplotlib.backends.backend_agg"]
_LIBRARIES += ["pandas", "scipy.stats", "seaborn"]
# ipykernel would set this, but only after matplotlib has been loaded.
_INLINE = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}


class Parent:
    """The process that forks kernels. When it is closed, any that are left end too."""

    def __init__(self, environment: dict[str, str]) -> None:
        self._lock = threading.Lock()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            env=environment | _INLINE,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            bufsize=0,
            start_new_session=True,
        )

    def fork(self, arguments: list[str], environment: dict[str, str], directory: str) -> int | None:
        """The process id of a new kernel; None if this process has ended."""
        assert self._process.stdin and self._process.stdout
        request = json.dumps([arguments, environment, directory])
        with self._lock, suppress(OSError, ValueError):
            self._process.stdin.write(f"{request}\n".encode())
            return int(self._process.stdout.readline())
        return None

    def close(self) -> None:
        with self._process:
            self._process.kill()


class Provisioner(LocalProvisioner):
    """jupyter_client's way to start a local kernel, with a fork in place of a new Python."""

    forker: Parent

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        arguments = cmd[cmd.index("-f") :]
        pid = self.forker.fork(arguments, kwargs["env"], kwargs.get("cwd") or os.getcwd())
        if pid is None:
            return await super().launch_kernel(cmd, **kwargs)
        self.process = _Forked(pid)
        self.pid = self.pgid = pid
        return self.connection_info


class _Forked(psutil.Process):
    """A process that is not our child, with as much of `Popen` as a provisioner uses."""

    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        return None if self.is_running() else 0

    def send_signal(self, sig: int) -> None:
        with suppress(psutil.NoSuchProcess):
            super().send_signal(sig)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)


def _serve() -> None:
    answers = os.dup(1)
    os.dup2(2, 1)  # nothing that a library prints may pass for an answer
    gc.disable()
    for name in _LIBRARIES:
        with suppress(ImportError):  # a module that has moved only costs its head start
            importlib.import_module(name)
    gc.freeze()  # the kernels' collections need not walk the libraries
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # an ended kernel then vanishes at once
    for request in sys.stdin:
        if pid := os.fork():
            os.write(answers, b"%d\n" % pid)
            continue
        try:
            os.close(answers)
            _become_kernel(*json.loads(request))
        finally:
            os._exit(0)


def _become_kernel(arguments: list[str], environment: dict[str, str], directory: str) -> None:
    import numpy as np
    import pandas as pd
    from ipykernel.kernelapp import IPKernelApp

    os.setsid()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.chdir(directory)
    os.environ.update(environment)
    # What these two would have settled, had they been loaded inside the kernel.
    np.random.seed()  # noqa: NPY002
    pd.set_option("display.max_columns", 20)
    app = IPKernelApp.instance()
    app.initialize([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])
    register_views()  # this process imported rcnb before there was a shell to tell
    app.start()


if __name__ == "__main__":
    _serve()
