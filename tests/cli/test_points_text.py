"""Delimited text as people have it gives the same join as a clean file."""

import csv
import random

import pytest
from harness import box
from osgeo import gdal, ogr

CLEAN = "name,lat,lon\nZoë,50.5,10.25\nÅsa,50.75,11.5\nFar,40.5,10.25\n"
ZONES = ["West", "East", ""]


def semicolons(text):
    return text.replace(",", ";")


SAME_AS_CLEAN = {
    "byte-order mark": (CLEAN.encode("utf-8-sig"), ","),
    "UTF-16": (CLEAN.replace(",", "\t").encode("utf-16"), "\t"),
    "UTF-16 without a mark": (CLEAN.encode("utf-16-be"), ","),
    "UTF-32": (CLEAN.encode("utf-32"), ","),
    "Windows-1252": (CLEAN.encode("cp1252"), ","),
    "semicolons": (semicolons(CLEAN), ";"),
    "bars": (CLEAN.replace(",", "|"), "|"),
    "spaces": (CLEAN.replace(",", " "), " "),
    "sep line": ("sep=^\r\n" + CLEAN.replace(",", "^"), "^"),
    "decimal commas": (semicolons(CLEAN).replace(".", ","), ";"),
    "CR": (CLEAN.replace("\n", "\r"), ","),
    "CRLF": (CLEAN.replace("\n", "\r\n"), ","),
    "no last line break": (CLEAN.rstrip(), ","),
    "titles": ("Survey, May 2024\nCoordinates\n\n" + CLEAN, ","),
    "padded titles": ("Survey;;\n;;\n" + semicolons(CLEAN), ";"),
    "comments": ('# lat and lon in "degrees; WGS 84\n' + CLEAN, ","),
    "blank rows": (CLEAN.replace("\n", "\n\n,,\n"), ","),
    "trailing delimiters": (CLEAN.replace("5\n", "5,\n"), ","),
}


@pytest.mark.parametrize("form", SAME_AS_CLEAN)
def test_form_gives_the_clean_result(work, form):
    content, delimiter = SAME_AS_CLEAN[form]
    result = work.join(work.write("p.csv", content), work.two_zones())
    assert list(result.rows(delimiter)[0]) == ["name", "lat", "lon", "zone_fid", "zone"]
    assert result.column("name", delimiter) == ["Zoë", "Åsa", "Far"]
    assert result.column("zone", delimiter) == ZONES


def test_clean_rows_pass_through_byte_for_byte(work):
    row = '"007",50.50,"10.250"," a ""b""\r\nc ",'
    result = work.join(work.write("p.csv", f"id,lat,lon,note,empty\n{row}\n"), work.two_zones())
    assert result.stdout.startswith(f"id,lat,lon,note,empty,zone_fid,zone\n{row},")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        (["Москва", "Нижний Новгород", "Екатеринбург"], "cp1251"),
        (["東京都の新宿駅", "さいたま市", "よこはま"], "cp932"),
        (["Besançon", "L’Haÿ", "Größe €"], "cp1252"),
    ],
)
def test_guessed_code_page_is_stated(work, names, encoding):
    text = "name,lat,lon\n" + "".join(f"{name},50.5,10.5\n" for name in names)
    result = work.join(work.write("p.csv", text.encode(encoding)), work.two_zones())
    assert result.column("name") == names
    assert "--points-encoding" in result.stderr


def test_stated_encoding_is_used(work):
    points = work.write("p.csv", "name,lat,lon\nŁódź,50.5,10.5\n".encode("cp1250"))
    result = work.join(points, work.two_zones(), "--points-encoding", "CP1250")
    assert result.column("name") == ["Łódź"]
    assert "--points-encoding" not in result.stderr
    assert "klingon" in work.error(
        "join", points, "zones.geojson", "--points-encoding", "klingon", status=2
    )


def test_legacy_bytes_late_in_a_file(work):
    text = b"name,lat,lon\n" + b"a,50.5,10.5\n" * 60_000 + b"Zo\xeb,50.5,11.5\n"
    result = work.join(work.write("p.csv", text), work.two_zones())
    assert result.column("name")[-1] == "Zoë"
    assert "line 60002" in result.stderr
    assert "--points-encoding" in result.stderr


def test_ragged_rows_lose_no_cell(work):
    text = "lat,lon,note\n50.5,10.5\n50.5,11.5,a,early\n" + "50.5,10.5,b\n" * 2000
    result = work.join(work.write("p.csv", text + "50.5,11.5,c,d,late\n"), work.two_zones())
    rows = [(row["note"], row["field_4"], row["zone"]) for row in result.rows()]
    assert rows[:2] == [("", "", "West"), ("a", "early", "East")]
    assert rows[-1] == ("c", "d,late", "East")
    assert all(f"line {line}:" in result.stderr for line in (2, 3, 2004))


@pytest.mark.parametrize("threads", [1, 4])
def test_quoted_line_breaks_across_batches(work, threads):
    notes = [f'{i}\n50.5,11.5,"no row"\n' * (i % 9) for i in range(12_000)]
    with open(work / "p.csv", "w", newline="") as file:
        csv.writer(file).writerows([("lat", "lon", "note"), *((50.5, 10.5, n) for n in notes)])
    result = work.join("p.csv", work.two_zones(), "-j", threads)
    assert result.column("note") == notes
    assert set(result.column("zone")) == {"West"}


@pytest.mark.parametrize("rows", [3, 1_000_000])
def test_unclosed_quote_does_not_swallow_the_file(work, rows):
    points = work.write("p.csv", 'name,lat,lon\n"open,50.5,10.5\n' + "a,50.5,11.5\n" * rows)
    stats = work.stats("join", points, work.two_zones(), "-o", "out.csv")
    assert stats["matched"] == stats["read"] == rows + 1


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("LONG,Latitude (deg)", "10.5,50.5"),
        ("id, gps_lat, gps_lng", "1, 50.5, 10.5"),
        ("Breitengrad,Längengrad", '"50,5","10,5"'),
        ("lat,lon", "50.5N,E 10.5"),
        ("lat,lon", "50°30'15.5\"N,10°30'00\"E"),
        ("LATITUDE,N/S,LONGITUDE,E/W", "50.5,N,10.5,E"),
        ("easting,northing", "10.5,50.5"),
        ("x,y,lon,lat", "650852.91,6862571.27,10.5,50.5"),
        ("lat,lon,x,y", ",,10.5,50.5"),
        ("id,location", '1,"(50.5, 10.5)"'),
        ('"lon, lat"', '"10.5, 50.5"'),
        ("id,coordinates", '1,"[10.5, 50.5]"'),
        ("id,anything", "1,POINT Z (10.5 50.5 3)"),
        ("geom", "0101000020E610000000000000000025400000000000404940"),
    ],
)
def test_location_is_found(work, header, row):
    result = work.join(work.write("p.csv", f"{header}\n{row}\n"), work.two_zones())
    assert result.column("zone") == ["West"]


def test_hemispheres_give_the_sign(work):
    zones = work.geojson("z.geojson", [({"zone": "Rio"}, box(-44, -23, -43, -22))])
    points = work.write("p.csv", "lat,ns,lon,ew\n22.5,S,43.5,W\n22.5,N,43.5,W\n")
    assert work.join(points, zones).column("zone") == ["Rio", ""]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Title\n\na,b\n50.5,10.5\n", ["--x", "B", "--y", "a"]),
        ("Title\n\na,b\n50.5,10.5\n", ["--x", "2", "--y", "1"]),
        ("0,1\n50.5,10.5\n", ["--x", "1", "--y", "0"]),
        ("7,50.5,10.5\n", ["--no-header", "--x", "3", "--y", "2"]),
        ("7,50.5,10.5\n", ["--x", "3", "--y", "2"]),
        ("7,POINT (10.5 50.5)\n", ["--no-header"]),
        ("lat,lon,g\n1,2,POINT (10.5 50.5)\n", ["--geometry", "g"]),
        ('id,where\n1,"50.5,10.5"\n', ["--geometry", "where"]),
        ('id,location\n1,"10.5,50.5"\n', ["--swap-xy"]),
    ],
)
def test_options_name_the_location(work, text, options):
    result = work.join(work.write("p.csv", text), work.two_zones(), *options)
    assert result.column("zone") == ["West"]


def test_doubtful_header_is_mentioned(work):
    points = work.write("p.csv", "a,lost,fix\nb,50.5,10.5\n")
    assert "--no-header" in work.join(points, work.two_zones(), "--x", 3, "--y", 2).stderr


def test_wkt_multipoint_is_a_row_per_point(work):
    points = work.write("p.csv", 'id,wkt\n1,"MULTIPOINT (10.5 50.5, 11.5 50.5)"\n2,POINT EMPTY\n')
    rows = work.join(points, work.two_zones()).rows()
    assert [(row["id"], row["zone"]) for row in rows] == [("1", "West"), ("1", "East"), ("2", "")]


def test_srid_is_the_crs(work):
    points = work.write("p.csv", "id,geom\n1,SRID=3857;POINT(1168855 6533322)\n")
    assert work.join(points, work.two_zones()).column("zone") == ["West"]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        pytest.param("", [], ["empty"], id="empty"),
        pytest.param("a,b\n1.5,2.5\n", [], ['"a", "b"', "--x"], id="unknown names"),
        pytest.param("7,50.5,10.5\n", [], ["--no-header"], id="no header"),
        pytest.param(CLEAN, ["--x", "east", "--y", "lat"], ['"east"', '"lon"'], id="no column"),
        pytest.param(
            "pickup_lat,pickup_lon,dropoff_lat,dropoff_lon\n1.5,2.5,3.5,4.5\n",
            [],
            ["pickup_lon", "dropoff_lat", "--x", "--y"],
            id="two pairs",
        ),
        pytest.param('id,wkt\n1,"POLYGON ((0 0,1 0,1 1,0 0))"\n', [], ["order"], id="polygons"),
        pytest.param("lat,lon" + ",c" * 16_383 + "\n", [], ["16,384 columns"], id="too wide"),
        pytest.param(CLEAN + "a" * 10_000_001, [], ["10,000,000 bytes"], id="too long"),
        pytest.param(
            "lat,lon" + ",c" * 2000 + '\n"\n' + "1\n" * 100_000, [], ["too large"], id="padding"
        ),
        pytest.param(CLEAN.encode("utf-16")[:-1], [], ["UTF-16"], id="half a character"),
        pytest.param(bytes(range(256)), [], ["not delimited text"], id="binary"),
    ],
)
def test_refusal_names_cause_and_remedy(work, content, options, words):
    points = work.write("p.csv", content)
    message = work.error("join", points, work.two_zones(), "-o", "out.csv", *options)
    assert all(word in message for word in ["p.csv", *words]), message


def test_header_alone_gives_no_rows(work):
    result = work.join(work.write("p.csv", "lat,lon"), work.two_zones())
    assert result.stdout == "lat,lon,zone_fid,zone\n"


def test_where_filters_text(work):
    points = work.write("p.csv", "speed,lat,lon\n9,50.5,10.5\n10.50,50.5,11.5\n,50.5,11.5\n")
    rows = work.join(points, work.two_zones(), "--points-where", "speed > 9").rows()
    assert [(row["speed"], row["zone"]) for row in rows] == [("10.50", "East")]


@pytest.mark.parametrize("piped", [False, True])
def test_columns_become_numbers_only_where_nothing_is_lost(work, piped):
    header = "count,big,price,code,phone,version,lat,lon\n"
    text = header + "1,1,1.50,1,1,1.1,50.50,10.5\n" * 20_000
    text += ",9007199254740993,2.25,007,+49301,1.10,50.123456789012345,11.5\n"
    points = "-" if piped else work.write("p.csv", text)
    work.join(points, work.two_zones(), "-o", "out.gpkg", stdin=text.encode())
    output = ogr.Open(str(work / "out.gpkg"))
    last = output.GetLayer().GetFeature(20_001)
    expected = [None, 9007199254740993, 2.25, "007", "+49301", "1.10", 50.123456789012345, 11.5]
    assert [last[name] for name in header.strip().split(",")] == expected
    assert output.GetLayer().GetFeature(1)["count"] == 1


@pytest.mark.parametrize("header", ["lon,lat", "x,y", "gps_lon,gps_lat"])
def test_output_is_input_to_the_next_join(work, header):
    centre = {"latitude": 1.5, "longitude": 2.5, "x": 3.5, "y": 4.5, "lat": 5.5, "lon": 6.5}
    first = work.geojson("first.geojson", [(centre, box(0, 0, 60, 60))])
    work.join(work.write("p.csv", f"{header}\n11.5,50.5\n"), first, "-o", "once.csv")
    assert work.join("once.csv", work.two_zones()).column("zone") == ["East"]


@pytest.mark.parametrize(("name", "delimiter"), [("p.csv", ","), ("p.csv", ";"), ("p.tsv", "\t")])
def test_agrees_with_the_csv_driver_of_gdal(work, name, delimiter):
    chance = random.Random(ord(delimiter))
    pieces = ["a", "é", "東", " ", ",", ";", "\t", "|", '"', "\n", "007", "1.50", "'"]

    def text():
        return "".join(chance.choices(pieces, k=chance.randrange(7)))

    def number(low):
        return f"{chance.uniform(low, low + 2):.{chance.randrange(18)}{chance.choice('ffe')}}"

    with open(work / name, "w", newline="", encoding="utf-8") as file:
        for i in range(8000):
            quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
            row = (text(), number(50), text(), number(10)) if i else ("a", "lat", "b", "lon")
            csv.writer(file, delimiter=delimiter, quoting=quoting).writerow(row)
    work.join(name, work.two_zones(), "-o", "out.gpkg")

    def features(path, *options):
        source = gdal.OpenEx(str(work / path), open_options=options)
        return [
            (feature["a"] or "", feature["b"] or "", feature.GetGeometryRef().GetPoint_2D())
            for feature in source.GetLayer()
        ]

    expected = features(name, "X_POSSIBLE_NAMES=lon", "Y_POSSIBLE_NAMES=lat")
    assert len(expected) == 7999
    assert features("out.gpkg") == expected
