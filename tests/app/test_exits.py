"""Exit status 1 means "invalid" and nothing else."""

import os
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import ttcrp

TTCRP = [sys.executable, "-m", "ttcrp"]
# These print through rich, typer and `print`, which each fail in their own way.
PRINTING = ["--version", "--help", "sets list --csv", "schema solution"]
FAILING_SCHEMA = """
import sys, typer, ttcrp.cli, ttcrp.formats.native.schemas
def fail(): raise {}
ttcrp.formats.native.schemas.solution_schema = fail
sys.argv[1:] = ["schema", "solution"]
ttcrp.cli.main()
"""
needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def run(command, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    return subprocess.run(command, text=True, **streams)


@needs_full_device
@pytest.mark.parametrize("command", PRINTING)
def test_a_full_stdout_is_unusable_output(command):
    with Path("/dev/full").open("w") as full:
        done = run([*TTCRP, *command.split()], stdout=full)
    assert (done.returncode, len(done.stderr.splitlines())) == (2, 1)
    assert "No space left" in done.stderr


@needs_full_device
def test_a_full_stderr_changes_no_status():
    with Path("/dev/full").open("w") as full:
        for command in ("validate absent.json plan.json", "no-such-command"):
            assert run([*TTCRP, *command.split()], stderr=full).returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe as another error")
@pytest.mark.parametrize("command", PRINTING)
def test_a_reader_that_leaves_ends_the_command_quietly(command):
    reading, writing = os.pipe()
    os.close(reading)
    done = run([*TTCRP, *command.split()], stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, "")


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [
        ("typer.Exit(1)", 1, ""),
        ("MemoryError", 2, "out of memory"),
        ("KeyError('x')", 3, "KeyError: 'x'"),
        ("EOFError", 3, "a bug in ttcrp"),
        ("SystemExit(1)", 3, "a library ended"),
        ("SystemExit('no licence')", 3, "no licence"),
        ("typer.Abort", 130, ""),
        ("KeyboardInterrupt", 130, ""),
    ],
)
def test_only_a_verdict_gives_status_1(error, status, words):
    done = run([sys.executable, "-c", FAILING_SCHEMA.format(error)])
    assert done.returncode == status
    assert words in done.stderr


def test_a_readers_warning_is_a_note(tmp_path):
    case = Path(__file__).parents[1] / "formats" / "published_cases" / "fractions.json"
    done = run([*TTCRP, "convert", case, "-o", tmp_path / "whole.json"])
    assert done.returncode == 0
    assert done.stderr.startswith("note: fractions: distances and travel times are rounded")


def test_the_package_and_the_command_tell_the_installed_version():
    assert run([*TTCRP, "--version"]).stdout.split() == ["ttcrp", ttcrp.__version__]
    assert ttcrp.__version__ == version("ttcrp")
