"""No name in a workspace is trusted, and a disk without locks is told as such."""

import errno
import fcntl
import hashlib
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import gearfea
from gearfea.engine import disk
from gearfea.engine.cache import Cache, _seal
from gearfea.engine.runner import PARENT, Runner, stage
from gearfea.engine.stored import Files

TEXT = b"the same"


@stage("note", PARENT)
def note(name: str = "inner/note.txt") -> Files:
    return {name: TEXT}


def job(workspace):
    """The entry's folder, and whether it was cached."""
    with Runner(workspace, cores=1) as run:
        stored = run(note)
        assert stored.value == {"inner/note.txt": TEXT}
        return stored.wait().folder, run.records[0].cached


@pytest.fixture
def workspace(tmp_path):
    return tmp_path / "workspace"


@pytest.fixture
def entry(workspace):
    return job(workspace)[0]


@pytest.fixture
def outside(tmp_path, entry):
    """A copy of the entry outside the workspace, which must stay as it is."""
    folder = shutil.copytree(entry, tmp_path / "outside")

    def state():
        return {path: (path.stat().st_mtime_ns, path.stat().st_size) for path in [folder, *folder.rglob("*")]}

    before = state()
    yield folder
    assert state() == before


def planted(path, kind, target):
    disk.remove(path)
    {
        "link": lambda: path.symlink_to(target),
        "dangling": lambda: path.symlink_to(target.with_name("new")),
        "fifo": lambda: os.mkfifo(path),
        "folder": path.mkdir,
        "file": path.touch,
    }[kind]()


@pytest.mark.parametrize(
    "name", ["../../../outside/inner/note.txt", "{outside}/inner/note.txt", "inner/../inner/note.txt", "..\\x", "C:x"]
)
def test_a_sealed_manifest_cannot_name_another_place(workspace, entry, outside, name):
    name = name.format(outside=outside)
    if "/" not in name:  # a plain name here, but a path on Windows
        (entry / name).write_bytes(TEXT)
    content = json.loads((entry / "entry.json").read_bytes())
    del content["seal"]
    content["files"][name] = hashlib.sha256(TEXT).hexdigest()
    (entry / "entry.json").write_text(json.dumps(content | {"seal": _seal(content)}))
    assert [job(workspace)[1] for _ in range(2)] == [False, True]


@pytest.mark.parametrize("kind", ["link", "dangling", "fifo", "folder", "file"])
@pytest.mark.parametrize("part", ["", "entry.json", "inner", "inner/note.txt"])
def test_anything_else_in_the_place_of_a_part_is_damage(workspace, entry, outside, part, kind):
    planted(entry / part, kind, outside / part)
    assert [job(workspace)[1] for _ in range(2)] == [False, True]


@pytest.mark.parametrize("text", ["[" * 100_000, "[]", '{"seal": 1}'], ids=["deep", "list", "bare"])
def test_a_manifest_of_another_shape_is_damage(workspace, entry, text):
    (entry / "entry.json").write_text(text)
    assert job(workspace) == (entry, False)


@pytest.mark.parametrize("kind", ["link", "dangling", "fifo", "folder", "file"])
@pytest.mark.parametrize("name", ["", "{entry}", "trimming", ".tally", "job-1.pins"])
def test_anything_else_among_the_locks_is_replaced(workspace, entry, outside, name, kind):
    locks = workspace / "meshes/.locks"
    planted(locks / name.format(entry=entry.name), kind, outside / "entry.json" if name else outside)
    assert job(workspace) == (entry, True)
    assert not locks.is_symlink() and os.listdir(locks) == [".tally"] and not outside.with_name("new").exists()


def test_listing_and_clearing_follow_no_link(workspace, entry, outside):
    planted(entry, "link", outside)
    planted(entry.with_suffix(".partial-0"), "link", outside)
    planted(workspace / "meshes/.locks", "link", outside)
    assert [each.size_bytes for each in gearfea.clear_cache(workspace)] == [len(str(outside))] * 2
    assert os.listdir(workspace / "meshes") == [".locks"]


def test_a_stage_cannot_store_a_name_that_windows_forbids(workspace):
    with Runner(workspace, cores=1) as run, pytest.raises(gearfea.AnalysisError, match="not portable"):
        run(note, "a:b").wait()


def test_a_lock_has_one_holder_though_its_file_comes_and_goes(workspace):
    def enter(_):
        with Cache(workspace).locked("one"):
            (workspace / "inside").mkdir()  # fails if another is inside
            (workspace / "inside").rmdir()
        return True

    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(enter, range(200)))
    with Cache(workspace).locked("one"), pytest.raises(TimeoutError), Cache(workspace).locked("one", wait=False):
        pass


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_disk_without_locks_is_named(workspace, entry, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    for action in job, gearfea.clear_cache:
        with pytest.raises(gearfea.AnalysisError, match="gives no file locks .* --workspace on a local disk"):
            action(workspace)


def test_a_file_that_is_briefly_open_elsewhere_is_tried_again(monkeypatch):
    refusals = [PermissionError(), PermissionError()]

    def rename():
        if refusals:
            raise refusals.pop()
        return "done"

    monkeypatch.setattr(disk, "RETRIES", 2)
    assert disk.patiently(rename) == "done"
