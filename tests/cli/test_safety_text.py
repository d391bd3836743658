"""Text stays text, in spreadsheets and on terminals."""

import zipfile

import pytest
from harness import box
from layers import THREE_POINTS, read_layer, two_zones

RUNNABLE = ["=1+1", "@SUM(A1)", "+SUM(1)", "-2+LOG10(5)", "\t=1", "-2+cmd|' /C calc'!A0"]
HARMLESS = ["-5", "+44(0)20 7946", "- none -", "-North (old)", "a=b", "'=1"]


def zone_with(work, values):
    properties = {f"f{i}": value for i, value in enumerate(values)}
    return work.geojson("zones.geojson", [(properties, box(10, 50, 12, 51))])


def added_values(result):
    return list(result.rows()[0].values())[3:]


def test_csv_guards_what_a_spreadsheet_would_run(work):
    inputs = work.write("points.csv", THREE_POINTS), zone_with(work, [*RUNNABLE, *HARMLESS, -7.5])
    result = work.join(*inputs)
    assert added_values(result) == [*("'" + text for text in RUNNABLE), *HARMLESS, "-7.5"]
    assert f"{2 * len(RUNNABLE)} values that a spreadsheet would run" in result.stderr

    raw = work.join(*inputs, "--raw-text")
    assert added_values(raw) == [*RUNNABLE, *HARMLESS, "-7.5"]
    assert "spreadsheet" not in raw.stderr


def test_added_names_are_guarded_and_the_users_cells_are_not(work):
    points = work.write("points.csv", "=own,lon,lat\n=1+1,10.5,50.5\n")
    zones = work.geojson("zones.geojson", [({"=added": 1}, box(10, 50, 11, 51))])
    assert work.join(points, zones).stdout == "=own,lon,lat,zone_fid,'=added\n=1+1,10.5,50.5,0,1\n"


@pytest.mark.parametrize(
    ("name", "sheet", "formula"),
    [("out.xlsx", "xl/worksheets/sheet1.xml", b"<f>"), ("out.ods", "content.xml", b":formula")],
)
def test_spreadsheet_cells_are_never_formulas(work, name, sheet, formula):
    zones = work.geojson("z.geojson", [({"a": "=1+1", "of:=2": "of:=1+1"}, box(10, 50, 11, 51))])
    work.join(work.write("points.csv", THREE_POINTS), zones, "-o", name)
    assert formula not in zipfile.ZipFile(work / name).read(sheet)
    assert read_layer(work / name).rows[0]["a"] == "=1+1"


def test_control_characters_never_reach_the_terminal(work):
    for name in "a\x1b[2Jb", "c\rd\ne":
        two_zones(work / "zones.gpkg", name=name)
    line = work.error("join", work.write("points.csv", THREE_POINTS), "zones.gpkg")
    assert '"a[2Jb", "cd e"' in line
