"""The lowest versions that pyproject.toml allows install together, and work. This needs the package index."""

import csv
import os
import subprocess
import sys

from openpyxl import Workbook

import gearfea
from support import ROOT, SMALL, changed, codes, saved

TINY = changed(SMALL, {"gears.material.name": "case-carburized", "contact.positions": 8, "load.torque_nm": 2.5})
FORMATS = ("inp", "step", "stl", "dxf", "msh")


def test_the_lowest_versions_work(tmp_path):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

    def run(*line, status=0):
        done = subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=1800)
        assert done.returncode == status and "Traceback" not in done.stderr, (line, done.stdout, done.stderr)
        return done

    python, uv, program = (tmp_path / "venv/bin" / name for name in ("python", "uv", "gearfea"))
    run(sys.executable, "-m", "venv", "venv")
    run(python, "-m", "pip", "install", "--quiet", "uv")
    # Editable, since uv takes a wheel's requirements as indirect ones.
    print(run(uv, "pip", "install", "--python", python, "--resolution", "lowest-direct", "--editable", ROOT).stderr)

    assert "batch" in run(program, "--help").stdout and " [default: .]" in run(program, "cache", "--help").stdout
    assert "Missing argument" in run(program, "run", status=2).stderr
    assert "Missing option '--shaft-angle'." in run(program, "design", status=2).stderr
    run(program, "init")
    assert "gear 1" in run(program, "geometry", "pair.toml").stdout

    config, folder = saved(tmp_path, TINY), tmp_path / "results/small"
    run(program, "check", config)
    result = gearfea.load_result(folder)
    assert result["check"]["verdict"] == "pass" and "no_pictures" not in codes(result)

    run(program, "export", config, *(f"--format={kind}" for kind in FORMATS))
    assert all((folder / f"gear1.{kind}").stat().st_size for kind in FORMATS)

    book = Workbook()
    for row in ("name", "load.torque_nm"), ("light", 1), ("heavy", 2):
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    run(program, "batch", config, "--table", "table.xlsx", "--workers", "1")
    with (tmp_path / "results/batch.csv").open(encoding="utf-8-sig") as file:
        assert [row["status"] for row in csv.DictReader(file)] == ["ok", "ok"]
    assert "The limit is" in run(program, "cache", "clear").stdout
