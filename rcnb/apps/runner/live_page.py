"""Serving one cell's widgets through Voilà: to this computer alone, on this very interpreter."""

import asyncio
import logging
import os
import signal
import socket
import webbrowser
from contextlib import suppress
from threading import Event, Thread

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from voila.app import Voila

from rcnb.apps.runner.tidy import METADATA
from rcnb.atomic import staging_folder

_LOOPBACK = "127.0.0.1"
_TICK_SECONDS = 0.2
# Voilà's page asks a public server for icons, which would hold it up where there is no network.
_OWN_FILES_ONLY = (
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob: "
    f"ws://{_LOOPBACK}:* ws://localhost:*; frame-ancestors 'self'"
)


def serve(title: str, cell: str, port: int = 0, *, open_browser: bool = True) -> None:
    """Serve until Ctrl-C. Each visit gets a kernel, and all of them end with the server."""
    try:
        with socket.create_server((_LOOPBACK, port)) as trial:
            port = trial.getsockname()[1]
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise ValueError(f"port {port} cannot be used ({cause}); choose another") from None
    with staging_folder() as folder:
        path = folder / f"{title}.ipynb"
        cells = [nbformat.v4.new_code_cell(cell)]
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=METADATA), path)
        server = _Server(
            config_file_paths=[],
            log_level=logging.ERROR,
            ip=_LOOPBACK,
            port=port,
            open_browser=open_browser,
            connection_dir_root=str(folder),
            tornado_settings={
                "allow_remote_access": False,
                "headers": {"Content-Security-Policy": _OWN_FILES_ONLY},
            },
        )
        server.config.VoilaConfiguration.kernel_spec_manager_class = _OwnKernel
        if hasattr(KernelManager, "transport_encryption"):  # an older jupyter_client fails on it
            server.config.MappingKernelManager.transport_encryption = "auto"
        server.config.VoilaConfiguration.show_tracebacks = True
        logging.getLogger("tornado").setLevel(logging.ERROR)
        server.initialize([str(path)])
        server.start()


class _OwnKernel(KernelSpecManager):
    """With no folders to search, "python3" can only be this interpreter's own ipykernel."""

    def __init__(self, **traits: object) -> None:
        super().__init__(kernel_dirs=[], **traits)


class _Server(Voila):
    """Voilà that prints one line, and stops between two requests, never inside one."""

    def listen(self) -> None:
        asyncio.run(self._serve())

    async def _serve(self) -> None:
        stopped = Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopped.set())
        http = self.app.listen(self.port, self.ip)
        print(f"The explorer is at {self.connection_url} until you press Ctrl-C", flush=True)
        if self.open_browser:
            Thread(target=webbrowser.open, args=[self.connection_url], daemon=True).start()
        while not stopped.is_set():  # on Windows, Ctrl-C does not wake a loop that is idle
            await asyncio.sleep(_TICK_SECONDS)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        logging.disable()  # a page that is still loading would complain of its lost kernel
        http.stop()
        with suppress(Exception):  # raised for a kernel that never started
            await self.kernel_manager.shutdown_all(now=True)
