"""`rcnb explore`, started as a user starts it."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
import urllib.request

import psutil
import pytest

from rcnb.apps.commands.cli import main


@pytest.mark.skipif(os.name == "nt", reason="sends SIGINT")
def test_the_page_is_served_on_loopback_by_this_python_and_ends_quietly(tmp_path):
    other = tmp_path / "kernels/python3"
    other.mkdir(parents=True)
    spec = {"argv": ["no-such-python"], "display_name": "another", "language": "python"}
    (other / "kernel.json").write_text(json.dumps(spec))
    server = subprocess.Popen(
        [sys.executable, "-m", "rcnb", "explore", "--no-browser", "-p", "code", "ACI 318-19"],
        env=os.environ | {"JUPYTER_PATH": str(tmp_path)},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    try:
        address = re.search(r"http://\S+", server.stdout.readline())[0]
        process = psutil.Process(server.pid)
        listening = [one for one in process.net_connections() if one.status == psutil.CONN_LISTEN]
        assert [one.laddr.ip for one in listening] == ["127.0.0.1"]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(address, timeout=120) as reply:
            page = reply.read().decode()
            assert reply.headers["Content-Security-Policy"].startswith("default-src 'self'")
        assert "jupyter.widget-view" in page and "MemberSettings" not in page
        kernels = process.children(recursive=True)
        server.send_signal(signal.SIGINT)
        assert (server.communicate(timeout=60)[0], server.returncode) == ("", 0)
        assert kernels and not any(one.is_running() for one in kernels)
    finally:
        server.kill()


def test_a_busy_port_is_refused(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["explore", "--no-browser", "--port", str(taken.getsockname()[1])]) == 1
    assert "cannot be used" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--port", "70000"], "--port must be"),
        (["-p", "lenght", "5000"], "length"),
        (["-p", "rho", "much"], "rho"),
        (["-p", "output_dir", "out"], "takes no output_dir"),
    ],
)
def test_a_mistake_is_named_before_anything_starts(arguments, cause, capsys):
    assert main(["explore", "--no-browser", *arguments]) == 1
    assert cause in capsys.readouterr().err
