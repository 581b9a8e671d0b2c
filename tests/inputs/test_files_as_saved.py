import datetime
import re

import openpyxl
import pytest

import gearfea
from gearfea.inputs.reading import validated
from gearfea.inputs.sweeps import planned_jobs
from support import SMALL, as_toml, changed, codes, shipped

CLEAN = "# Zahnräder, 20°\n" + as_toml(shipped("helical")).replace("'", '"')


def sheet_of(tmp_path, content):
    path = tmp_path / "mes données" / "ma paire é.TOML"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return gearfea.data_sheet(path).summary


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850")
        ),
        ("# Зубчатые колёса\n" + CLEAN.replace("ä", "")).encode("cp1251"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.upper().replace("HELICAL", "helical"),
        CLEAN.replace("= 21", '= "21"').replace("= 47", "= 47.0"),
        CLEAN.replace('"right"', '"RH"').replace('"left"', "lh"),
        CLEAN.replace('"right"', "“Right”").replace(" = -", "\u00a0= \u2212"),
        re.sub(r"(\d)\.(\d)", r"\1,\2", CLEAN),
        CLEAN.replace("1450", '"1 450"').replace("= 0.1", "= .1"),
    ],
    ids=lambda content: "",
)
def test_a_config_reads_the_same_however_it_is_saved(tmp_path, content):
    assert sheet_of(tmp_path, content) == sheet_of(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("1450", "1,450"), "line \\d+: speed_rpm is 1,450. It may be 1450 or"),
        (CLEAN.replace("1450", '"1,450"'), "line 27: speed_rpm is 1,450. It may be"),
        (CLEAN.replace("teeth = 21", "teeth = 21\nTeeth = 22"), "gear1.teeth is given twice"),
        (CLEAN.replace("ä", "").replace("helical", "Редуктор").encode("cp1251"), "code page.*UTF-8"),
        (CLEAN + "#" * (1 << 20), "limit of 1 MB"),
        (bytes(range(256)), "not"),
    ],
    ids=lambda content: "",
)
def test_what_is_ambiguous_is_named(tmp_path, content, message):
    with pytest.raises(gearfea.InputError, match=message):
        sheet_of(tmp_path, content)


def test_one_stray_byte_does_not_garble_the_rest(tmp_path):
    assert sheet_of(tmp_path, b"# 20\xb0\n" + CLEAN.replace("helical", "Stufe-ü").encode())["name"] == "Stufe-ü"


def test_a_name_in_a_code_page_is_read_with_a_note(tmp_path):
    sheet = sheet_of(tmp_path, CLEAN.replace("helical", "Stufe-ü").encode("cp1252"))
    assert (sheet["name"], codes(sheet)) == ("Stufe-ü", {"encoding_assumed"})


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("gear1.material.youngs_modulus", 206, "GPa\\? Then use 206000"),
        ("gear1.material.youngs_modulus", 2.06e11, "in Pa\\? Then use 206000"),
        ("gear1.material.density", 7.85, "g/cm³\\? Then use 7850"),
        ("gear1.material.density", 7.85e-9, "t/mm³\\? Then use 7850"),
        ("pair.pressure_angle", 0.349, "radians\\? Then use 19.99"),
        ("pair.normal_module", 0.002, "metres"),
        ("gear1.bore_diameter", 0.02, "It is in mm"),
    ],
)
def test_other_units_are_questioned(key, value, message):
    with pytest.raises(gearfea.InputError, match=message):
        gearfea.data_sheet(changed(SMALL, {key: value}))


def test_a_helix_in_radians_is_questioned():
    assert "suspect_unit" in codes(gearfea.data_sheet(changed(shipped("helical"), {"gears.helix_angle": 0.349})))


def test_limits_are_refused_before_memory_is_spent(tmp_path):
    with pytest.raises(gearfea.InputError, match="1000000000 jobs. The limit is 10000"):
        planned_jobs(
            [SMALL | {"sweep": {f"load.{key}": [1] * 1000 for key in ("torque_nm", "speed_rpm", "rotation")}}], None
        )
    with pytest.raises(gearfea.InputError, match="million unknowns"):
        gearfea.run(
            changed(SMALL, {"gears.teeth": 2000, "gears.face_width": 9000, "gears.bore_diameter": 999}),
            workspace=tmp_path,
        )


TABLE = "name,gear1.teeth,load.power_kw,load.speed_rpm,gear1.hand\nerste ä,19,1.5,1450,right\nb,20,0.125,960,\n"
EUROPEAN = TABLE.replace(",", ";").replace("1.5", "1,5").replace("0.125", "0,125")


def designs(tmp_path, content, file="designs.csv"):
    if content is not None:
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
    return [validated(job.tables).model_dump() for job in planned_jobs([SMALL], tmp_path / file)]


def test_rows_override_the_base(tmp_path):
    first, second = designs(tmp_path, TABLE)
    assert (first["name"], first["gear1"]["teeth"], first["gear2"]["teeth"], second["gear1"]["hand"]) == (
        "erste ä",
        19,
        18,
        None,
    )
    assert (second["load"]["power_kw"], second["load"]["torque_nm"]) == (0.125, None)


@pytest.mark.parametrize(
    "content",
    [
        EUROPEAN.replace("\n", "\r\n").encode("cp1252"),
        TABLE.replace(",", "\t").encode("utf-16"),
        TABLE.encode("utf-8-sig"),
        TABLE + "Exported on Monday\n",
        "sep=;\nEntwürfe, Dezember;;;;\n;;;;\n" + EUROPEAN.replace("\nb", "\n;;;;\n\nb") + ";;;;\n",
        TABLE.replace("gear1.teeth", " Gear1.Teeth ").replace("right", "RH").replace("19", "19.0"),
        TABLE.replace("1.5", '"1,5"').replace("0.125", '"0,125"').replace(",20,", ',"20",'),
        TABLE.replace(",", ";").replace("1450", "1'450"),
        TABLE.replace("hand\n", "hand,Notes,\n").replace("right", "right,try 1.500 too,"),
    ],
    ids=lambda content: "",
)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, content):
    assert designs(tmp_path, content) == designs(tmp_path, TABLE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (EUROPEAN.replace("1450", "1.450"), "line 2: load.speed_rpm is 1.450. It may be 1450"),
        (TABLE.replace("1450", '"1,450"'), "line 2: load.speed_rpm is 1,450"),
        (TABLE.replace("1.5", "1,5"), "line 2 has a value, right, under no heading"),
        (TABLE.replace("teeth", "teth"), "Did you mean gear1.teeth"),
        (TABLE.replace("gear1.hand", "gear1.teeth"), "two columns"),
        (TABLE + "Total,39,1.625,2410,\n", "line 4 looks like a total"),
        ("teeth,power\n1,2\n", "no line is a header"),
    ],
    ids=lambda content: "",
)
def test_an_ambiguous_table_is_named(tmp_path, content, message):
    with pytest.raises(gearfea.InputError, match=f"designs.csv: .*{message}"):
        designs(tmp_path, content)


def test_excel_workbooks(tmp_path):
    def saved(speed):
        book = openpyxl.Workbook()
        book.active.append(["About this file"])
        sheet = book.create_sheet("Designs")
        for row in (
            ["Designs"],
            [],
            TABLE.split("\n")[0].split(","),
            ["erste ä", 19.0, "1,5", speed, "RH"],
            [],
            ["b", 20, 0.125, 960],
        ):
            sheet.append([None, *row])
        book.save(tmp_path / "designs.xlsx")
        return designs(tmp_path, None, "designs.xlsx")

    assert saved(1450) == designs(tmp_path, TABLE)
    for speed, message in ("=1400+50", "formula without a value"), (datetime.date(2026, 5, 1), "date or time"):
        with pytest.raises(gearfea.InputError, match=f"line 4.*{message}"):
            saved(speed)
