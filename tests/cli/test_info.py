"""What info shows."""

from harness import SAMPLE_DATA
from layers import WEST, make_layer, two_zones
from precomputed import BOW_TIE, layers_of, plain_sqlite

DENTED = "POLYGON((0 0,2 0,1 1,2 2,0 2,0 0))"


def test_every_layer_is_described(work):
    make_layer(work / "a.gpkg", [(["z"], w) for w in (WEST, WEST, DENTED, BOW_TIE, None)], name="z")
    make_layer(work / "a.gpkg", [(["p"], "POINT(1 2)"), (["q"], None)], name="p", epsg=3857)
    make_layer(work / "a.gpkg", [(["l"], "LINESTRING(1 2,3 4)")], name="l", epsg=None)
    zones, points, lines = layers_of(work, "a.gpkg")
    assert zones == {
        **{"name": "z", "format": "GPKG", "kind": "zones", "count": 5},
        **{"crs": "WGS 84 (EPSG:4326)", "crs_assumed": False, "extent": [0, 0, 13, 51]},
        "fields": [{"name": "zone", "type": "text"}],
        **{"convex": 2, "concave": 1, "invalid": 1, "empty": 1, "vertices": 21},
        **{"generators": None, "index": "none"},
    }
    assert (points["kind"], points["count"], points["no_location"]) == ("points", 2, 1)
    assert "EPSG:3857" in points["crs"] and points["extent"] == [1, 2, 1, 2]
    assert (lines["kind"], lines["crs"], lines["extent"]) == ("other", None, [1, 2, 3, 4])
    assert layers_of(work, "a.gpkg", "--layer", "p") == [points]
    assert "2 convex, 1 concave, 1 invalid, 1 empty" in work.run("info", "a.gpkg").stdout


def test_text_shows_what_was_detected(work):
    text = "Straße;Breite;Länge\nMühlweg;50,5;10,25\nHöhe;;\n"
    [layer] = layers_of(work, work.write("p.csv", text.encode("cp1252")))
    assert layer["coordinate_columns"] == ["Länge", "Breite"]
    assert (layer["delimiter"], layer["decimal_mark"], layer["no_location"]) == (";", ",", 1)
    assert "1252" in layer["encoding"] and layer["crs_assumed"]
    assert "1 point" in work.run("info", "-", stdin=b"x,y\n1,2\n").stdout


def test_text_of_polygons_is_zones_and_other_text_says_why_not(work):
    assert layers_of(work, work.write("z.csv", f'name,shape\na,"{WEST}"\n'))[0]["convex"] == 1
    assert "--x" in work.error("info", work.write("n.csv", "name,town\na,b\n"))
    assert "no such file" in work.error("info", "absent.gpkg")


def test_a_track_file(work):
    kinds = {layer["name"]: layer["kind"] for layer in layers_of(work, SAMPLE_DATA / "walk.gpx")}
    assert (kinds["tracks"], kinds["track_points"]) == ("other", "points")


def test_stored_work_is_judged(work):
    work.run("precompute", two_zones(work / "z.gpkg"), "--in-place", "--with-index")
    [layer] = layers_of(work, "z.gpkg")
    assert (layer["generators"]["current"], layer["index"]) == (2, "current")
    assert [field["name"] for field in layer["fields"]] == ["zone"]
    with plain_sqlite(work / "z.gpkg") as database:
        database.execute("UPDATE layer SET generators = NULL WHERE fid = 1")
    assert layers_of(work, "z.gpkg")[0]["index"] == "unstamped"
    assert "1 current, 1 missing; precompute --in-place" in work.run("info", "z.gpkg").stdout
