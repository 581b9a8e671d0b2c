"""The CPU quotas that Linux's control groups set for this process, as in a container."""

import math
from contextlib import suppress
from pathlib import Path, PurePosixPath


def cpu_quotas(root: Path = Path("/")) -> list[int]:
    """The quota of each group that this process is in and that has one, in cores and rounded up."""
    quotas = []
    for folder in _groups(root):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # version 2, and version 1
            with suppress(OSError, ValueError):  # with no quota, version 2 says "max" and version 1 says -1
                quota, period = (int(word) for file in files for word in (folder / file).read_bytes().split())
                if quota > 0 and period > 0:
                    quotas.append(math.ceil(quota / period))
    return quotas


def _groups(root: Path) -> list[Path]:
    """The folders of the process's groups and of those above them. A container may see its own as the topmost."""
    folders = []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group = PurePosixPath(path.lstrip("/"))
                mounts = {controllers, "cpu"} if controllers else {""}
                folders += [root / "sys/fs/cgroup" / each / part for each in mounts for part in (group, *group.parents)]
    return folders
