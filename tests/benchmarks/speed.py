"""gearfea and its peers, in turns, on the same cores. Prints the tables of docs/speed.md."""

import argparse
import json
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

from calculix import frequencies
from measure import CORES, Run, measured, stage_memory
from support import CONFIGS, changed, command_line, hundred_bins, saved, shipped

CROSSED = shipped("crossed-95")
UNEQUAL = changed(
    CROSSED,
    {"gears.helix_angle": 45, "gears.profile_shift": 0, "gear1.teeth": 20, "gear2.teeth": 30, "gears.face_width": 20,
     "gear1.bore_diameter": 25, "gear2.bore_diameter": 35, "gears.material.name": "case-carburized",
     "load.power_kw": 0.3, "static": None, "modal": None},
)  # fmt: skip
LARGER = {
    "run, 20/30 teeth": UNEQUAL,
    "run, 20/300 teeth": changed(UNEQUAL, {"gear2.teeth": 300, "gear2.bore_diameter": 350}),
    "run, face of 200 mm": changed(UNEQUAL, {"gears.face_width": 200}),
}
WORM = changed(
    shipped("worm-pom"),
    {"gear1.teeth": 1, "gear1.lead_angle": 5, "gear1.face_width": 12, "gear2.teeth": 30, "gear2.helix_angle": 5,
     "load.torque_nm": 0.025},
)  # fmt: skip
CONVEYOR = changed(shipped("conveyor"), {"check": None, "load": {"torque_nm": 150, "speed_rpm": 1460}})
DUTY = changed(CONVEYOR, {"load": None, "duty": hundred_bins(220, 1460)})
SWEEP = CONVEYOR | {"sweep": {"load.torque_nm": list(range(90, 190, 10)), "gear1.relief.tip_um": list(range(4, 24, 2))}}
RATIOS = [
    ("modal and static", "CalculiX", "1/3"),
    ("modal and static", "NGSolve", "1"),
    ("cold run", "yardstick", "0.3"),
    ("cold check", "yardstick", "0.8"),
    ("check, 1/30 worm", "yardstick", "2"),
    ("check, worm five times as long", "check, 1/30 worm", "1.5"),
    ("check, webbed", "yardstick", "2"),
    ("optimize", "yardstick", "2"),
    ("check, 100 bins", "check, conveyor", "2"),
    ("cached run", "cold run", "none"),
    ("cached check", "cold check", "none"),
    ("check, another torque", "cold check", "0.4"),
    ("check, a torque that fails", "cold check", "none"),
    ("run, 20/300 teeth", "run, 20/30 teeth", "1.5"),
    ("run, face of 200 mm", "run, 20/30 teeth", "4"),
    ("cold run --contact", "cold run", "3"),
    ("100 torques and reliefs", "yardstick", "4"),
]


def one_round(folder, deck, runs, stages, short):
    def ours(title, command, config, workspace, *options):
        line = command_line(command, saved(folder, config), "--json", "--workspace", workspace, *options)
        runs[title].append(measured(line, folder))
        summary = json.loads(runs[title][-1].output)
        for stage in summary.get("stages", []):
            if not stage["cached"]:
                stages[title, stage["name"]].append(
                    Run(stage["seconds"], [stage_memory(runs[title][-1], stage["name"], stage["seconds"])])
                )
        return summary

    def calculix(title, source):
        shutil.copy(source, folder / "job.inp")
        runs[title].append(measured(["ccx", "job"], folder, OMP_NUM_THREADS=str(CORES)))

    cold = ours("cold run", "run", CROSSED, "a")
    solving = sum(stage["seconds"] for stage in cold["stages"] if stage["name"].startswith(("modal", "static")))
    runs["modal and static"].append(Run(solving, runs["cold run"][-1].memory))
    ours("cached run", "run", CROSSED, "a")
    ours("geometry", "geometry", CROSSED, "e")
    if deck:
        calculix("yardstick", deck)
    ours("cold check", "check", UNEQUAL, "c")
    ours("cached check", "check", UNEQUAL, "c")
    ours("check, another torque", "check", changed(UNEQUAL, {"load.power_kw": 0.2}), "c")
    ours("check, a torque that fails", "check", changed(UNEQUAL, {"load.power_kw": 0.5}), "c")
    if short:
        return
    ours("check, 1/30 worm", "check", WORM, "f")
    ours("check, worm five times as long", "check", changed(WORM, {"gear1.face_width": 60}), "g")
    ours("check, webbed", "check", shipped("webbed"), "h")
    ours("check, conveyor", "check", CONVEYOR, "i")
    ours("optimize", "optimize", CONVEYOR, "i")
    ours("check, 100 bins", "check", DUTY, "j")
    formats = "--format", "inp", "--format", "msh"
    measured(command_line("export", saved(folder, CROSSED), *formats, "--workspace", "a"), folder)
    exported = folder / "a/results/crossed-95/gear1.inp"
    exported.write_text(exported.read_text().replace("*FREQUENCY\n10", "*FREQUENCY\n4"))  # the same work as ours
    calculix("CalculiX", exported)
    peer = measured(
        [sys.executable, Path(__file__).with_name("ngsolve_peer.py"), "a/results/crossed-95/gear1.msh"], folder
    )
    seconds, mode = map(float, peer.output.split()[-2:])
    runs["NGSolve"].append(Run(seconds, peer.memory))
    for theirs in mode, frequencies(folder / "job.dat")[0]:
        assert abs(theirs / cold["gear1"]["modal"]["frequencies_hz"][0] - 1) < 0.005, "a peer solved another problem"
    if not deck:
        runs["yardstick"] = runs["CalculiX"]
    ours("cold run --contact", "run", CROSSED, "b", "--contact")
    ours("run --contact, another torque", "run", changed(CROSSED, {"load.power_kw": 2}), "b", "--contact")
    for number, (title, config) in enumerate(LARGER.items()):
        ours(title, "run", config, f"d{number}")
    for options in [], ["--no-files"], ["--map"]:
        ours(" ".join(["tca", *options]), "tca", shipped("misaligned"), "e", *options)
    line = command_line("design", "--shaft-angle", 90, "--center-distance", 100, "--ratio", 2.5)
    runs["design"].append(measured(line, CONFIGS))


def sweep(folder):
    options = "--check", "--no-pictures", "--workers", 2, "--json"
    run = measured(command_line("batch", saved(folder, SWEEP), *options), folder)
    assert [job["status"] for job in json.loads(run.output)["jobs"]] == ["ok"] * 100
    return run


def peak(runs):
    return max(max(run.memory) for run in runs)


def print_runs(heading, runs):
    print(f"| {heading} | median (s) | spread (s) | peak memory (GB) |\n|---|---|---|---|")
    for title, each in runs.items():
        times = [run.seconds for run in each]
        print(f"| {title} | {median(times):.2f} | {min(times):.2f} to {max(times):.2f} | {peak(each):.2f} |")
    print()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--yardstick", type=Path, help="a CalculiX deck to time beside; default: the exported one")
    parser.add_argument("--short", action="store_true", help="only the everyday jobs and the yardstick")
    arguments = parser.parse_args()
    runs, stages = defaultdict(list), defaultdict(list)
    for _ in range(arguments.runs):
        with tempfile.TemporaryDirectory() as folder:
            one_round(
                Path(folder), arguments.yardstick and arguments.yardstick.absolute(), runs, stages, arguments.short
            )
    if not arguments.short:  # once: it is as long as a round, and its 100 jobs even out the noise
        with tempfile.TemporaryDirectory() as folder:
            runs["100 torques and reliefs"].append(sweep(Path(folder)))

    seconds = {title: median(run.seconds for run in each) for title, each in runs.items()}
    print_runs("work", runs)
    print("| work | against | ratio of times | goal | ratio of memory |\n|---|---|---|---|---|")
    for work, other, goal in (row for row in RATIOS if row[0] in seconds and row[1] in seconds):
        memory = peak(runs[work]) / peak(runs[other])
        print(f"| {work} | {other} | {seconds[work] / seconds[other]:.3f} | {goal} | {memory:.2f} |")
    print("\nStages overlap, and their times include waiting for their process. The memory is the whole job's.\n")
    for title in dict.fromkeys(title for title, _ in stages):
        print_runs(title, {name: each for (of, name), each in stages.items() if of == title})


main()
