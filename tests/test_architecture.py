import ast

from support import ROOT

LAYERS = ["geometry", "contact", "fem", "meshing", "tooth", "rating", "post", "workflow", "cli"]
HOMES = {
    "gmsh": "meshing",
    "skfem": "fem",
    "cvxopt": "fem",
    "pyvista": "post",
    "vtkmodules": "post",
    "matplotlib": "post",
}


def test_imports_run_one_way_and_libraries_stay_at_home():
    wrong, paths = [], list(ROOT.glob("pipeline/gearfea/*/**/*.py"))
    for path in paths:
        layer = path.relative_to(ROOT).parts[2]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            names = (
                [node.module]
                if isinstance(node, ast.ImportFrom)
                else [a.name for a in node.names]
                if isinstance(node, ast.Import)
                else []
            )
            for package, inner, *_ in ([*name.split("."), ""] for name in names):
                higher = package == "gearfea" and inner in LAYERS[LAYERS.index(layer) + 1 :]
                if higher or HOMES.get(package, layer) != layer:
                    wrong.append((path.name, package, inner))
    assert len(paths) > 50 and wrong == []
