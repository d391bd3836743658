"""NMEA, FIT, TCX and KML tracks, beyond their plainest files."""

import io
import lzma
import struct
import tarfile
import zipfile

import pytest
from devices import fit_definition, fit_file, semicircles, sentence
from test_cases import DISTRICTS, FIVE, POINTS

PLACE = "5030.0,N,01030.0,E"


def join(work, name, content, *options):
    return work.join(work.write(name, content), work.two_zones(), *options)


def test_nmea_of_any_talker_over_midnight(work):
    bodies = [
        f"GNGGA,235958.5,{PLACE},1,08,0.9,300.0,M,47.0,M,,",
        f"GLRMC,235959,A,{PLACE},1.5,90,311225,,,A",
        "GPGSV,1,1,00",
        f"PGRMC,235959,A,{PLACE}",
        "BDGLL,5030.0,S,01130.0,W,000000,A,A",
        "GPVTG,45.0,T,,M,2.5,N,4.6,K",
        f"GPRMC,000001,V,{PLACE},,,010126,,,N",
        "GAGNS,000002,5030.0,N,01130.0,E,AN,05,1.1,10,47,,",
    ]
    rows = join(work, "log.txt", "".join(map(sentence, bodies))).rows()
    assert [
        (r["time"], r["longitude"], r["latitude"], r["speed_knots"], r["zone"]) for r in rows
    ] == [
        ("2025-12-31T23:59:58.500Z", "10.5", "50.5", "", "West"),
        ("2025-12-31T23:59:59Z", "10.5", "50.5", "1.5", "West"),
        ("2026-01-01T00:00:00Z", "-11.5", "-50.5", "2.5", ""),
        ("2026-01-01T00:00:01Z", "", "", "", ""),
        ("2026-01-01T00:00:02Z", "11.5", "50.5", "", "East"),
    ]


def test_nmea_dates_across_pauses_and_sentences_with_no_time(work):
    rmc, gga = f"GPRMC,{{}},A,{PLACE},,,{{}},,,A", f"GPGGA,{{}},{PLACE},1,08,,,,,,,"
    bodies = [rmc.format("080000", "010126"), f"GPGLL,{PLACE}", rmc.format("080000", "020126")]
    bodies += [gga.format("210000"), rmc.format("210001", "050126"), gga.format("120000")]
    times = join(work, "log.nmea", "".join(map(sentence, bodies))).column("time")
    assert [time[8:] for time in times] == [
        "01T08:00:00Z",
        "02T08:00:00Z",
        "05T21:00:00Z",
        "05T21:00:01Z",
        "06T12:00:00Z",
    ]


def test_void_positions_can_be_used(work):
    told = join(work, "log.nmea", sentence(f"GPRMC,080000,V,{PLACE},,,010126,,,N")).stderr
    hint = told[told.index("--x") :].split()[:4]
    assert work.join("log.nmea", "zones.geojson", *hint).column("zone") == ["West"]


def test_bad_sentences_are_counted_and_left_out(work):
    lines = [sentence(f"GPGGA,12000{i},{PLACE},1,08,,,,,,,") for i in range(6)]
    lines[1] = lines[1].replace("5030", "5031")
    lines[3] = lines[3][:25]
    lines[5] = lines[5][:30]
    result = join(work, "log.nmea", "".join(lines))
    assert result.column("time_of_day") == ["12:00:00", "12:00:02", "12:00:04"]
    assert (
        "3 sentences left out, as cut short or with a wrong checksum, first on line 2"
        in result.stderr
    )
    assert "3 sentences" in work.error("join", "log.nmea", "zones.geojson", "--strict")


def test_sentences_behind_a_loggers_prefix_and_in_a_table(work):
    line = sentence(f"GPGLL,{PLACE},120000,A")
    assert join(work, "log", f"NMEA,{line}" * 3).column("zone") == ["West"] * 3
    table = f'lon,lat,raw\n11.5,50.5,"{line.strip()}"\n'
    assert join(work, "p.csv", table).column("zone") == ["East"]
    assert "AIS" in work.error("join", work.write("ais", "!AIVDM,1,1,,A,1,0*17\n"), "zones.geojson")


def ride(order):
    fields = [(253, 4, 0x86), (0, 4, 0x85), (1, 4, 0x85), (2, 2, 0x84), (3, 1, 2), (200, 1, 1)]
    north, west, east = map(semicircles, (50.5, 10.5, 11.5))
    return fit_file(
        fit_definition(0, 206, [(0, 1, 2), (1, 1, 2), (2, 1, 2), (3, 4, 7)])
        + b"\0\0\5\x84Air\0"
        + fit_definition(1, 20, fields, [(5, 2, 0)], order)
        + struct.pack(order + "BIiiHBbH", 1, 1_146_816_030, north, west, 4001, 150, -3, 12)
        + struct.pack(
            order + "BIiiHBbH", 1, 1_146_816_031, *[2**31 - 1] * 2, 65535, 255, 127, 65535
        )
        + fit_definition(2, 20, fields[1:3], order=order)
        + struct.pack(order + "Bii", 0x80 | 2 << 5 | (1_146_816_034 % 32), north, east)
    )


@pytest.mark.parametrize("order", "<>")
def test_fit_with_short_times_missing_values_and_an_apps_field(work, order):
    rows = join(work, "ride.fit", 2 * ride(order)).rows()
    names = ["time", "altitude", "heart_rate", "field_200", "app_Air", "zone"]
    assert [[row[name] for name in names] for row in rows] == 2 * [
        ["2026-05-04T08:00:30Z", "300.2", "150", "-3", "12", "West"],
        ["2026-05-04T08:00:31Z", "", "", "", "", ""],
        ["2026-05-04T08:00:34Z", "", "", "", "", "East"],
    ]


def test_a_changed_byte_of_fit_is_an_error(work):
    content = bytearray(ride("<"))
    content[-4] ^= 1
    assert "checksum" in work.error("join", work.write("r.fit", bytes(content)), work.two_zones())


def test_tcx_keeps_its_sensors_and_points_with_no_position(work):
    place = "<LatitudeDegrees>50.5</LatitudeDegrees><LongitudeDegrees>10.5</LongitudeDegrees>"
    sensors = "<HeartRateBpm><Value>140</Value></HeartRateBpm>"
    sensors += "<Extensions><x:TPX><x:Speed>2.50</x:Speed></x:TPX></Extensions>"
    laps = "".join(
        f"<Lap><Calories>5</Calories><Track><Trackpoint>{content}</Trackpoint></Track></Lap>"
        for content in (sensors, f"<Position>{place}</Position>")
    )
    text = (
        f'<TrainingCenterDatabase xmlns:x="x"><Activity>{laps}</Activity></TrainingCenterDatabase>'
    )
    rows = join(work, "r.tcx", text).rows()
    assert [(r["lap"], r["HeartRateBpm"], r["Speed"], r["zone"]) for r in rows] == [
        ("1", "140", "2.5", ""),
        ("2", "", "", "West"),
    ]


def track(times=2):
    when = "".join(f"<when>2026-05-04T08:0{i}:00+02:00</when>" for i in range(times))
    values = "<gx:value>90</gx:value><gx:value>95</gx:value>"
    pulse = f'<SchemaData><gx:SimpleArrayData name="hr">{values}</gx:SimpleArrayData></SchemaData>'
    coords = "<gx:coord>10.5 50.5 3</gx:coord><gx:coord>11.5 50.5 4</gx:coord>"
    fixes = f"<gx:Track>{when}{coords}<ExtendedData>{pulse}</ExtendedData></gx:Track>"
    mark = f"<Placemark><gx:MultiTrack>{fixes}{fixes}</gx:MultiTrack><name>Run</name></Placemark>"
    return f'<kml xmlns:gx="gx">{mark}</kml>'


def test_a_multitrack_in_a_kmz_with_its_arrays(work):
    with zipfile.ZipFile(work / "t.kmz", "w") as archive:
        archive.writestr("doc.kml", track().replace("</kml>", "<NetworkLink/></kml>"))
        archive.writestr("other.kml", "<kml/>")
    result = work.join("t.kmz", work.two_zones())
    assert "links to other documents were not followed" in result.stderr
    rows = result.rows()
    assert [(r["Name"], r["timestamp"][11:], r["hr"], r["z"], r["zone"]) for r in rows] == 2 * [
        ("Run", "08:00:00+02:00", "90", "3", "West"),
        ("Run", "08:01:00+02:00", "95", "4", "East"),
    ]
    assert "3 times but 2 positions" in work.error(
        "join", work.write("t.kml", track(3)), "zones.geojson"
    )
    one_folder = work.join(POINTS / "folders.kml", DISTRICTS, "--points-layer", "Tracks")
    assert one_folder.column("district") == FIVE


@pytest.mark.parametrize("mode", ["w", "w:xz"])
def test_an_export_of_tracks_from_several_devices(work, mode):
    with tarfile.open(work / "export", mode) as archive:
        for name in ("ride.fit", "ride.tcx", "leading_spaces.gpx"):
            archive.add(POINTS / name, f"./tracks/é/{name}")
        for name, content in (
            ("activities.csv", b"id,name\n1,Run\n"),
            ("profile.json", b'{"a":1}'),
        ):
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    result = work.join("export", DISTRICTS)
    assert result.column("district") == 3 * FIVE
    assert [time[14:16] for time in result.column("time")] == 3 * ["01", "02", "03", "04", "05"]
    assert 'and not "activities.csv", "profile.json"' in result.stderr
    for layer, rows in (("tracks/é/ride.fit", 5), ("track_points", 15)):
        assert len(work.join("export", DISTRICTS, "--points-layer", layer).rows()) == rows


def test_a_tar_cut_between_its_members_is_an_error(work):
    with tarfile.open(work / "whole.tar", "w", format=tarfile.USTAR_FORMAT) as archive:
        archive.add(POINTS / "e7.csv", "a.csv")
    cut = work.write("cut.tar", (work / "whole.tar").read_bytes()[:1024])
    assert "no end mark" in work.error("join", cut, DISTRICTS)


def test_zones_in_a_tar_and_in_xz(work):
    with tarfile.open(work / "zones.tgz", "w:gz") as archive:
        for part in DISTRICTS.parent.glob("districts.*"):
            archive.add(part, part.name)
    assert work.join(POINTS / "e7.csv", "zones.tgz").column("district") == FIVE
    plain = (work / work.convert(DISTRICTS, "d.fgb")).read_bytes()
    packed = work.write("d.fgb.xz", lzma.compress(plain))
    assert work.join(POINTS / "e7.csv", packed).column("district") == FIVE


def test_an_unknown_encoding_in_the_declaration_is_blamed_on_the_file(work):
    text = '<?xml version="1.0" encoding="U,TF-8"?><gpx><wpt lat="50.5" lon="10.5"/></gpx>'
    inputs = work.write("p.gpx", text), work.two_zones()
    assert 'p.gpx: it declares the unknown encoding "u,tf-8"' in work.error("join", *inputs)
    assert work.join(*inputs, "--points-encoding", "utf-8").column("zone") == ["West"]
