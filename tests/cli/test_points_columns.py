"""Columns that complete a coordinate, and headers that could stand over the wrong cells."""

import pytest
from harness import box
from layers import read_layer


@pytest.fixture
def located(work):
    """Gives the coordinates that each row of a table is read as."""
    work.geojson("world.geojson", [({}, box(-180, -90, 180, 90))])

    def locate(text, *options):
        work.write("p.csv", text)
        work.join("p.csv", "world.geojson", "-o", "o.gpkg", "--overwrite", *options)
        return read_layer(work / "o.gpkg").points

    return locate


@pytest.mark.parametrize(
    "text",
    [
        "lat,lat_ref,lon,lon_ref\n33.5,S,70.25,W",
        "GPSLatitudeRef,GPSLatitude,GPSLongitudeRef,GPSLongitude\nSouth,33.5,West,70.25",
        "lat,lon,note,N/S,E/W\n33.5,70.25,a,s,w",
        "lat,lon,hemisphere\n33.5,70.25,SW",
        "lat,a,lon,b\n33.5,S,70.25,W",
        "a,lat,b,lon\nS,33.5,W,70.25",
        "lat,lat_sign,lon,lon_sign\n33.5,-,70.25,-1",
        "lat,lat_ref,lon,lon_ref\n-33.5,Sur,-70.25,Oeste",
        "lat,lat_ref,lon,lon_ref\n33 deg 30' 0.00'' S,South,70 deg 15' 0.00'' W,West",
        "lat,lon,N or S,EorW\n33.5,70.25,Southern,Western",
        "lat,lon,lat_h,lon_h\n33.5,70.25,S,W",
        "lat,,,,lon,,,\n33,30,0,S,70,15,0,W",
        "lat,lat_mn,lon,lon_mn,temp_max\n-33,30,-70,15,9",
        "Latitude (S),Longitude (W)\n33.5,70.25",
        "Latitude (S),Longitude (W)\n-33.5,-70.25",
        "Lat,LatMin,Long,LongMin\n-33,30.0,-70,15",
        "lat_min,lon_min,lat_deg,lon_deg\n30,15,-33,-70",
        "LatD,LatM,LatS,NS,LonD,LonM,LonS,EW\n33,29,60,S,70,15,0,W",
        "Lat,Min,Sec,Dir,Lon,Min,Sec,Dir\n33,30,,S,70,14,60,W",
        "lat;lat_minutes;lon;lon_minutes\n-33;30,0;-70;15,0",
        'id,location\n1,"{""lng"": -70.25, ""lat"": -33.5}"',
        "id,position\n1,latitude=-33.5 longitude=-70.25",
    ],
)
def test_a_coordinate_in_several_parts(located, text):
    assert located(text + "\n") == [(-70.25, -33.5)]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("lat,lon,lat_min,lon_min\n33.5,70.25,33,7", (70.25, 33.5)),
        ("lat,lon,lat_min,lat_max,lon_min,lon_max\n33,7,32,34,6,8", (7, 33)),
        ("lat,lon,min,sec\n33,7,30,15", (7, 33)),
        ("wind,lat,lon,side\nS,33.5,7.5,W", (7.5, 33.5)),
        ("lat,lon,direction\n33.5,7.5,W\n33.5,7.5,N\n33.5,7.5,W", (7.5, 33.5)),
        ("lat,lon,direction\n33.5,7.5,W", (7.5, 33.5)),
        ("lon,lat,quadrant\n-77.5,38.5,SE", (-77.5, 38.5)),
        ("lat_s,lon_s\n33.5,111.5", (111.5, 33.5)),
        ("lat,lon,lat_ref,lon_ref,we\n50.5,4.5,50,4,0", (4.5, 50.5)),
        ("lat,lon,lat_m,lon_m\n50,4,5550000,440000", (4, 50)),
        ("lat,lat_ref,lon,lon_ref\n33.5,WGS84,7.5,WGS84", (7.5, 33.5)),
        ("easting,northing,hemisphere\n500000,6200000,S", (500000, 6200000)),
        ("lat,lat_min,lon,lon_min\n-0,30,0,-15", (-0.25, -0.5)),
    ],
)
def test_other_columns_change_nothing(located, text, place):
    assert located(text + "\n")[0] == place


def test_parts_that_contradict_each_other_are_no_location(located):
    rows = ["33,30,S,7,0,E", "-33,30,N,7,0,E", "33,61,S,7,0,E", "33.5,30,S,7,0,E", "33,,S,7,0,E"]
    header = "lat,lat_min,lat_ref,lon,lon_min,lon_ref"
    found = located("\n".join([header, *rows, *[rows[0]] * 5, ""]))
    assert found[:5] == [(7, -33.5), None, None, None, None]


def test_parts_are_found_for_columns_given_by_number(located):
    assert located("1,33.5,S,70.25,W\n", "--no-header", "--x", 4, "--y", 2) == [(-70.25, -33.5)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lat_ref,lon,lon_ref\n50.5,N,10.5,O", 'is named as the hemisphere of "lon"'),
        ("lat,lat_min,lon,lon_min\n50,305,10,305", 'is named as the minutes of "lon"'),
        ("lat,NS,lon,EO\n50.5,N,10.5,O", 'is named as the hemisphere of "lon"'),
        ("lat,lon\n50,10.5,12.5\n51,11.5,13.5", "over the wrong column"),
        ("lat,lon\n50,5,10,5\n50,25,11,75", "decimal comma"),
        ("id,v,lon,lat\n1,a,1.5,10.5,50.5\n2,b,2.5,11.5,50.5", "over the wrong column"),
    ],
)
def test_what_is_in_doubt_is_refused(work, text, cause):
    assert cause in work.error("join", work.write("p.csv", text + "\n"), work.two_zones())


@pytest.mark.parametrize(
    ("text", "delimiter"),
    [
        ('"lon"\t"lat"\n"1"\t10.5\t50.5\n"2"\t11.5\t50.5\n', "\t"),
        ('"v" "lon" "lat"\n"1" 0.5 10.5 50.5\n"2" 0.5 11.5 50.5\n', " "),
        ("Export,,\nlon,lat,\n1,10.5,50.5,\n2,11.5,50.5,\n,,,\n", ","),
        ("lat,lon,n\nfirst,50.5,10.5,3\nsecond,50.5,11.5,4\n", ","),
    ],
)
def test_row_names_get_a_column_of_their_own(work, text, delimiter):
    result = work.join(work.write("p.txt", text), work.two_zones())
    assert result.column("lon", delimiter) == ["10.5", "11.5"]
    assert result.column("zone", delimiter) == ["West", "East"]
    assert "warning" not in result.stderr


@pytest.mark.parametrize(
    "text",
    ["id,lon,lat\n1,10.5,50.5,300.5\n", '"id","lat","lon"\n"1","50.5","10.5","12.5"\n'],
)
def test_a_last_column_with_no_name_shifts_nothing(work, text):
    assert work.join(work.write("p.csv", text), work.two_zones()).column("zone") == ["West"]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("a,,\nb,50.5,10.5\n", ("--x", 3, "--y", 2)),
        ("a,N/A,N/A\nb,50.5,10.5\n", ("--x", 3, "--y", 2)),
        ('a,"50.5, 11.5"\nb,"50.5, 10.5"\n', ("--geometry", 2)),
        ("name,place,a,b\nx,y,50.5,11.5\nlon,lat,50.5,10.5\n", ("--x", "b", "--y", "a")),
    ],
)
def test_a_row_of_data_is_never_the_header(work, text, options):
    zones = work.join(work.write("p.csv", text), work.two_zones(), *options).column("zone")
    assert (len(zones), zones[1]) == (2, "West")


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("lat_e6,lng_e6\n-33500000,151250000", (151.25, -33.5)),
        ("latitudeE7,longitudeE7\n405000000,3554967296", (-74, 40.5)),
        ("latitudeE7,longitudeE7\n40.5,-74.5", (-74.5, 40.5)),
        ("lat (semicircles),lon (semicircles)\n536870912,-1073741824", (-90, 45)),
        ("position_lat,position_long\n45.5,9.5", (9.5, 45.5)),
        ("lat,NS,lon,EW\n3330.0,S,07015.0,W", (-70.25, -33.5)),
        ("lat,lon\n0030.000N,00015.000W", (-0.25, 0.5)),
        ("lat,lon\n503036N,0101500E", (10.25, 50.51)),
        ('id,location\n1,"geo:50.5,10.5;u=30"', (10.5, 50.5)),
        ('coordinates\n"[10.5, 50.5, 300]"', (10.5, 50.5)),
        ('id,Location\n1,"1 Mill Lane (rear), Lindenau (50.5, 10.5)"', (10.5, 50.5)),
        ("id,shape\n1,\"{'coordinates': (10.5, 50.5), 'type': 'Point'}\"", (10.5, 50.5)),
    ],
)
def test_scaled_degrees_and_locations_in_one_cell(located, text, place):
    assert located(text + "\n")[0] == place
