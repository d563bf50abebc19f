"""What `synth` tells while a tool runs, and how it is stopped. A script stands in for Yosys."""

import os
import re
import signal

import glyphwalk
import numpy as np
import pytest


@pytest.fixture
def model():
    rows = np.random.default_rng(1).integers(0, 100, (100, 3))
    return glyphwalk.train(samples=rows, labels=rows[:, 0] > 50, trees=1, nodes=3)


def fake_yosys(folder, monkeypatch, script):
    (folder / "yosys").write_text(f'#!/bin/sh\necho $$ > "$0.pid"\necho started\n{script}\n')
    (folder / "yosys").chmod(0o755)
    monkeypatch.setenv("PATH", str(folder), prepend=os.pathsep)


def test_the_running_tool_is_shown(model, tmp_path, monkeypatch, capsys):
    fake_yosys(tmp_path, monkeypatch, "sleep 2; exit 1")
    with pytest.raises(RuntimeError, match="yosys failed"):
        model.synth("xc7", count=10)
    assert re.search(r"\ryosys, 0:0[1-9]: synthesizing", capsys.readouterr().err)


@pytest.fixture
def ctrl_c():
    """A shell's background job starts with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_stops_the_tool_and_keeps_its_log(model, tmp_path, monkeypatch, ctrl_c):
    fake_yosys(tmp_path, monkeypatch, "exec sleep 60")
    log = tmp_path / "out/glyphwalk_yosys.log"

    def interrupt(line):
        if line.startswith("yosys") and log.read_text():
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        model.synth("xc7", count=10, folder=tmp_path / "out", progress=interrupt)
    assert log.read_text() == "started\n"
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "yosys.pid").read_text()), 0)
