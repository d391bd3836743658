"""JSON that is not GeoJSON."""

import json

import pytest
from layers import read_layer

WEST, EAST = {"lat": 50.5, "lon": 10.5}, {"lat": 50.5, "lon": 11.5}
LAYOUTS = {
    "array": json.dumps,
    "lines": lambda records: "".join(json.dumps(each) + "\r\n" for each in records),
    "lines with commas": lambda records: "".join(json.dumps(each) + ",\n" for each in records),
    "one after another": lambda records: "".join(json.dumps(each, indent=1) for each in records),
    "under keys": lambda records: json.dumps({"ok": [1], "data": {"rows": records}, "n": "]"}),
    "pasted": lambda records: f"// {{export\n```json\n{json.dumps(records)[:-1]},\n]\n```\n",
    "pages": lambda records: "\n".join(
        json.dumps({"rows": records[i : i + 700]}) for i in range(0, len(records), 700)
    ),
}


def join(work, content, *options):
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    return work.join(work.write("p.json", text), work.two_zones(), *options)


def refusal(work, text, *options):
    return work.error("join", work.write("p.json", text), work.two_zones(), "-o", "o.csv", *options)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_long_file_in_each_layout_keeps_every_value_and_a_last_key(work, layout):
    texts = ['a"]}', "\\", '{[\\"', "é\n", "x" * 70]
    records = [{"n": n, "t": texts[n % 5], "at": [WEST, EAST][n % 2]} for n in range(20_000)]
    records[-1]["late"] = {"key": True}
    result = join(work, LAYOUTS[layout](records))
    assert result.stdout == join(work, LAYOUTS[layout](records), "-j", 1).stdout
    assert list(result.rows()[0])[:5] == ["n", "t", "at.lat", "at.lon", "late.key"]
    assert [(int(row["n"]), row["t"], row["zone"]) for row in result.rows()] == [
        (n, texts[n % 5], ["West", "East"][n % 2]) for n in range(20_000)
    ]
    assert result.column("late.key")[-2:] == ["", "true"]


def test_types(work):
    first = {"i": 1, "r": 1, "big": 2**40, "huge": 2**70, "mixed": 1, "code": "007", "list": [1]}
    second = {"i": 2, "r": 1.5, "big": 1, "huge": 1, "mixed": "x", "nan": float("nan")}
    join(work, [{**WEST, **first}, {"lat": "50.5", "lon": "11.5", **second}], "-o", "o.gpkg")
    layer = read_layer(work / "o.gpkg")
    assert layer.points == [(10.5, 50.5), (11.5, 50.5)]
    assert [layer.column(name) for name in [*first, "nan"]] == [
        [1, 2],
        [1.0, 1.5],
        [2**40, 1],
        [str(2**70), "1"],
        ["1", "x"],
        ["007", None],
        ["[1]", None],
        [None, None],
    ]


def test_points_within_records_get_the_values_around_them(work):
    fleet = [{"fixes": [{"id": 1, **WEST}, {"id": 2, **EAST}], "id": "bus", "route": {"n": 7}}]
    rows = join(work, {"vehicles": fleet}).rows()
    assert [(r["id"], r["parent.id"], r["route.n"], r["zone"]) for r in rows] == [
        ("1", "bus", "7", "West"),
        ("2", "bus", "7", "East"),
    ]


def test_a_timeline_has_several_tables(work):
    path = [
        {"point": f"geo:50.5,1{i}.5", "durationMinutesOffsetFromStartTime": f"{i}"} for i in (0, 1)
    ]
    visit = {"visit": {"topCandidate": {"placeLocation": "geo:50.5,11.5"}}}
    segments = [visit, *[{"startTime": "2026-05-04T10:00:00.000+02:00", "timelinePath": path}] * 2]
    result = join(work, segments)
    assert result.column("time")[:2] == ["2026-05-04T08:00:00Z", "2026-05-04T08:01:00Z"]
    assert 'only its timelinePath were read; it also has "records"' in result.stderr
    assert join(work, segments, "--points-layer", "records").column("zone") == ["East", "", ""]


def test_overpass_centres_and_time_outs(work):
    elements = [{"type": "node", **WEST}, {"type": "way", "center": EAST, "nodes": [1, 2]}]
    reply = {"elements": elements, "remark": "runtime error: Query timed out"}
    result = join(work, reply)
    assert (result.column("zone"), "left features out" in result.stderr) == (["West", "East"], True)
    assert "left features out" in refusal(work, json.dumps(reply), "--strict")


def test_the_older_history_has_a_row_for_each_visit_and_journey(work):
    west, east = ({"latitudeE7": 505000000, "longitudeE7": x} for x in (105000000, 115000000))
    visit = {"placeVisit": {"location": west, "otherCandidateLocations": [east] * 5}}
    journey = {"activitySegment": {"startLocation": east, "endLocation": west}}
    assert join(work, {"timelineObjects": [visit, journey]}).column("zone") == ["West", "East"]


@pytest.mark.parametrize(
    "document",
    [
        {"lat": {"0": 50.5, "7": 50.5}, "lon": {"7": 11.5, "0": 10.5}},
        {"lat": [50.5, 50.5], "lon": [10.5, 11.5]},
        {"a1": WEST, "b2": EAST},
        {"columns": ["lat", "lon"], "index": [0, 1], "data": [[50.5, 10.5], [50.5, 11.5]]},
        {
            "meta": {"view": {"columns": [{"fieldName": "lon"}, {"fieldName": "lat"}]}},
            "data": [[10.5, 50.5], [11.5, 50.5]],
        },
        [{"geometry": {"location": at, "viewport": {"a": EAST, "b": WEST}}} for at in (WEST, EAST)],
    ],
)
def test_other_shapes_of_table(work, document):
    assert join(work, document).column("zone") == ["West", "East"]


def test_what_stands_around_the_records_is_told(work):
    told = join(work, {"result": {"vehicle": "A", "records": [WEST], "total": 50}}).stderr
    assert "it holds 1 of 50" in told and 'not the values around them: "vehicle"' in told


def test_one_record_and_locations_that_start_late(work):
    assert join(work, {"position": EAST, "crew": [{"name": "A"}]}).column("zone") == ["East"]
    late = [{"n": n, "note": "x" * 50} for n in range(9000)] + [EAST]
    assert join(work, late).column("zone")[-2:] == ["", "East"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(work, encoding):
    text = json.dumps([{"name": "Café", **WEST}], ensure_ascii=False).encode(encoding)
    assert join(work, text).column("name") == ["Café"]


def test_a_filter_and_named_keys(work):
    records = [{"a": {"u": 10.5, "v": 50.5}, "n": n} for n in range(3)]
    assert '"a.u", "a.v"' in refusal(work, json.dumps(records))
    assert join(work, records, "--x", "a.u", "--y", "a.v", "--points-where", "n > 0").column(
        "n"
    ) == ["1", "2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"lat":1,"lon":2}\n{"lat":1,"lon":2}\n{"lat":1,"lo', "ends in the middle"),
        (
            '{"lat":1,"lon":2}\n{"lat":1,"lon":2}\nERROR 5\n{"lat":1,"lon":2}',
            '"ERROR 5" stands between',
        ),
        ('[{"lat":1,"lon":2},{"lat":1 "lon":2}]', "malformed at record 2"),
        ('{"rows":[{"lat":1,"lon":2}] "n":1}', "malformed around its records"),
        ('[{"lat":1,"lon":2,"a":' + "[" * 5000 + "]" * 5000 + "}]", "1,024 levels"),
        ('{"a":' * 5000, "1,024 levels"),
        (json.dumps([{f"k{n}": 1, **WEST} for n in range(17_000)]), "16,384 different keys"),
        (json.dumps([{"text": "x" * 10**6, "fixes": [WEST] * 1000}]), "too large to repeat"),
    ],
    ids=range(8),
)
def test_damage_and_limits(work, text, cause):
    assert cause in refusal(work, text)
