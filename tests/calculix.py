"""Runs CalculiX, and reads what it wrote."""

import os
import re
import subprocess

import numpy as np


def solve(folder, name="job"):
    done = subprocess.run(
        ["ccx", name], cwd=folder, capture_output=True, text=True, env={"OMP_NUM_THREADS": "2"} | os.environ
    )
    assert done.returncode == 0 and "*ERROR" not in done.stdout, done.stdout[-1500:]
    return done.stdout


def last_field(path, name):
    """The last nodal field of that name in a .frd file, by node number."""
    block = path.read_text().rpartition(f" -4  {name}")[2].partition("\n -3")[0]
    lines = [line for line in block.splitlines() if line.startswith(" -1")]
    return {int(line[3:13]): [float(line[i : i + 12]) for i in range(13, len(line), 12)] for line in lines}


def frequencies(path):
    table = path.read_text().partition("E I G E N V A L U E   O U T P U T")[2].partition("P A R T I C I P")[0]
    return np.array([float(line.split()[3]) for line in table.splitlines() if re.match(r"\s+\d+\s+0\.", line)])
