import errno
import os
import subprocess
import sys

import pytest

from ttcrp.formats.outputs import RECORD_FILE, OutputFolder, check_writable, write_bytes, write_text
from ttcrp.problem import InputError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and devices")


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
        if path.name != RECORD_FILE
    }


def write_folder(folder, files):
    OutputFolder(folder, "plan").write(files)


def test_missing_parents_are_made_and_no_draft_stays(tmp_path):
    write_text(tmp_path / "a" / "plan", "Vũ\n")
    assert contents(tmp_path) == {"a": False, "a/plan": "Vũ\n".encode()}


def test_a_folder_keeps_its_other_files(tmp_path):
    write_folder(tmp_path, {"a": b"old"})
    (tmp_path / "notes").write_bytes(b"mine")
    write_folder(tmp_path, {"a": b"new", "sub/b": b"b"})
    assert contents(tmp_path) == {"notes": b"mine", "a": b"new", "sub": False, "sub/b": b"b"}


def test_a_disk_that_fills_up_changes_nothing(tmp_path, monkeypatch):
    write_folder(tmp_path, {"a": b"old"})
    synced = []

    def fill_up_at_the_second_file(descriptor):
        synced.append(descriptor)
        if len(synced) == 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_up_at_the_second_file)
    with pytest.raises(InputError, match="No space left"):
        write_folder(tmp_path, {"a": b"new", "sub/b": b"b"})
    assert contents(tmp_path) == {"a": b"old"}


def test_a_name_cannot_leave_the_folder(tmp_path):
    with pytest.raises(InputError, match="cannot be the name"):
        write_folder(tmp_path / "out", {"../a": b""})
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("name", "folder", "problem"),
    [
        ("", False, "this is a folder"),
        ("new/", False, "this is a folder"),
        ("file", True, "this is a file"),
        ("file/below/it", False, "not a folder"),
    ],
)
def test_an_impossible_path_is_refused_beforehand(tmp_path, name, folder, problem):
    (tmp_path / "file").write_bytes(b"")
    with pytest.raises(InputError, match=problem):
        check_writable(f"{tmp_path}/{name}", folder=folder)


def test_checking_makes_nothing(tmp_path):
    check_writable(tmp_path / "a" / "b")
    assert contents(tmp_path) == {}


@posix_only
def test_a_link_is_written_through_and_permissions_are_kept(tmp_path):
    target, link, plain = tmp_path / "target", tmp_path / "link", tmp_path / "plain"
    plain.write_bytes(b"")
    write_bytes(target, b"old")
    assert target.stat().st_mode == plain.stat().st_mode
    target.chmod(0o640)
    link.symlink_to(target)
    write_bytes(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)


@posix_only
def test_standard_output_works_piped_and_appended(tmp_path):
    code = "from ttcrp.formats.outputs import write_text; write_text('/dev/stdout', 'plan')"
    command = [sys.executable, "-c", code]
    assert subprocess.run(command, capture_output=True, check=True).stdout == b"plan"
    log = tmp_path / "log"
    log.write_bytes(b"before ")
    with log.open("ab") as stream:
        subprocess.run(command, stdout=stream, check=True)
    assert log.read_bytes() == b"before plan"
