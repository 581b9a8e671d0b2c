import json
import os
import resource
import signal
import subprocess
import time

import psutil
import pytest

import gearfea
from support import CONFIGS, ROOT, SMALL, changed, codes, command, command_line, saved


def test_init_writes_a_sound_config_and_never_overwrites(tmp_path):
    assert command(tmp_path, "init").returncode == 0
    assert gearfea.data_sheet(tmp_path / "pair.toml").findings == []
    (tmp_path / "pair.toml").write_text("mine")
    assert command(tmp_path, "init").returncode == 2
    assert (tmp_path / "pair.toml").read_text() == "mine"


def test_version(tmp_path):
    assert command(tmp_path, "--version").stdout == f"gearfea {gearfea.__version__}\n"


@pytest.mark.parametrize("text", [None, "[pair", "[pair]\nnormal_modul = 2"])
def test_bad_input_is_one_line_and_status_2(tmp_path, text):
    if text:
        (tmp_path / "bad.toml").write_text(text)
    done = command(tmp_path, "run", "bad.toml", "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("bad.toml: ") and done.stderr.count("\n") == 1


def test_geometry_loads_no_mesher_solver_or_renderer(tmp_path):
    done = command(tmp_path, "geometry", CONFIGS / "crossed-95.toml", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "95.7585" in done.stdout and "numpy" in done.stderr
    assert not any(name in done.stderr for name in ("gmsh", "skfem", "pyvista", "vtk", "matplotlib"))
    assert list(tmp_path.iterdir()) == []


def test_two_jobs_share_a_workspace_and_its_work(tmp_path):
    files = [saved(tmp_path, changed(SMALL, {"name": f"[b]é {n}", "load.torque_nm": n}), f"{n}.toml") for n in (5, 6)]
    lines = [command_line("run", file, "--json", "--workspace", tmp_path / "a b") for file in files]
    jobs = [subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) for line in lines]
    results = [json.loads(job.communicate()[0]) for job in jobs]
    assert sorted(s["cached"] for result in results for s in result["stages"] if "mesh" in s["name"]) == [False, True]
    assert results[0] == json.loads((tmp_path / "a b/results/[b]é 5/summary.json").read_text())
    table = command(tmp_path, "run", files[0], "--workspace", "a b").stdout
    assert "[b]é 5" in table and "root principal stress (MPa)" in table
    assert "mesh" in command(tmp_path, "cache", "--workspace", "a b").stdout
    assert command(tmp_path, "cache", "clear", "--workspace", "a b").returncode == 0
    assert gearfea.cache_entries(tmp_path / "a b") == []


def started(tmp_path):
    """A fine run whose solver has started, and its processes."""
    config = changed(SMALL, {"mesh.quality": "fine", "gears.face_width": 40})
    job = subprocess.Popen(
        command_line("run", saved(tmp_path, config)), cwd=tmp_path, stderr=subprocess.PIPE, text=True
    )
    next(line for line in job.stderr if "mesh" in line)
    while job.poll() is None:
        children = psutil.Process(job.pid).children()
        if any("cholmod" in library.path for child in children for library in child.memory_maps()):
            return job, children
        time.sleep(0.05)
    pytest.fail("The job ended before a process had loaded the solver.")


def test_ctrl_c_leaves_no_process_and_nothing_half_written(tmp_path):
    job, children = started(tmp_path)
    job.send_signal(signal.SIGINT)
    assert "Traceback" not in job.communicate(timeout=60)[1]
    assert job.returncode == 130
    assert children and not any(child.is_running() for child in children)
    assert {entry.stage for entry in gearfea.cache_entries(tmp_path)} <= {"geometry", "mesh"}
    assert not (tmp_path / "results").exists()


def test_a_crashed_solver_is_status_3(tmp_path):
    job, children = started(tmp_path)
    for child in children:
        os.kill(child.pid, signal.SIGSEGV)
    message = job.communicate(timeout=60)[1]
    assert job.returncode == 3 and "SIGSEGV" in message and "Traceback" not in message


def test_without_a_renderer_the_numbers_and_files_are_written(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/sitecustomize.py").write_text(
        "import ctypes, sys\n"
        "if any('worker' in word for word in sys.orig_argv):\n"
        "    from vtkmodules import vtkRenderingCore\n"
        "    vtkRenderingCore.vtkRenderWindow = lambda: ctypes.string_at(0)\n"
    )
    done = command(tmp_path, "run", saved(tmp_path, SMALL), "--json", env={"PYTHONPATH": str(tmp_path / "site")})
    result = json.loads(done.stdout)
    assert done.returncode == 0 and "no_pictures" in codes(result) and "libosmesa6" in done.stderr
    assert {"gear1.vtu", "gear2.vtu", "pair.vtm"} <= set(result["files"]) and "pair.png" not in result["files"]
    assert "pair.png" in gearfea.run(tmp_path / "job.toml", workspace=tmp_path)["files"]


def test_full_disk_is_a_clear_error(tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    done = command(tmp_path, "run", saved(tmp_path, SMALL), preexec_fn=cap)
    assert done.returncode == 3 and "Cannot write" in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.glob("meshes/*partial*"))


def test_readme_commands_run(tmp_path):
    lines = [
        line.split()[1:] for line in (ROOT / "README.md").read_text().splitlines() if line.startswith("    gearfea ")
    ]
    assert len(lines) >= 4
    for arguments in lines:
        done = command(tmp_path, *arguments)
        assert done.returncode == 0, (arguments, done.stderr)
    assert (tmp_path / "results/pair/pair.png").exists()
