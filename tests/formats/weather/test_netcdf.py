import json
from datetime import UTC, datetime

import netCDF4
import numpy as np
import pytest

from atc_desktop.cli.main import main
from atc_desktop.formats.assembly.assemble import assemble
from atc_desktop.formats.files import load, read
from atc_desktop.model.errors import InputError
from tests.formats.examples import FILES

KT = 3600 / 1852
LONS, LATS = np.arange(-10.0, 21), np.arange(40.0, 61)
AXES = ("time", "level", "lat", "lon")


def east_mps(hour, hpa, lat, lon):
    return hour + hpa / 10 + (lat - 50) + 20 * np.sin(np.radians(3 * lon))


@pytest.fixture
def winds(tmp_path):
    """Writes `east_mps`, with 5 m/s to the north, for 06Z and 12Z of 2014-10-06."""

    def winds(lons=LONS, lats=LATS, order=AXES, names="uv", unit="hPa", kind="NETCDF4", then=None):
        axes = {"time": [6, 12], "level": [200, 250, 300], "lat": lats, "lon": lons}
        east = east_mps(*np.meshgrid(*axes.values(), indexing="ij")).transpose([AXES.index(a) for a in order])
        with netCDF4.Dataset(path := tmp_path / "winds", "w", format=kind) as dataset:
            for name, values in axes.items():
                dataset.createDimension(name, len(values))
                scale = 100 if (name, unit) == ("level", "Pa") else 1
                dataset.createVariable(name, "f4", (name,))[:] = np.multiply(values, scale)
            dataset["time"].units, dataset["level"].units = "hours since 2014-10-06", unit
            for name, values in zip(names, (east, np.full_like(east, 5)), strict=True):
                variable = dataset.createVariable(name, "i2", order, fill_value=-32767)
                variable.setncatts({"scale_factor": 0.01, "add_offset": 30.0, "units": "m s**-1"})
                variable[:] = values
            if then:
                then(dataset)
        return path

    return winds


@pytest.fixture
def sector_at(write):
    def sector_at(lon, lat=52, level=340):
        boundary = [[-100, -100], [100, -100], [100, 100], [-100, 100]]
        flight = {"callsign": "A1", "route": [[-100, 0], [100, 0]], "level": level, "mach": 0.78}
        place = {"coordinates": "nmi", "origin": [lon, lat], "sector": {"name": "S", "boundary": boundary}}
        return write(json.dumps({"format": 1, **place, "flights": [flight]}))

    return sector_at


def assert_true_winds(scenario, hour=6):
    for point in ((0, 0), (-95, 80), (95, -80), (3, 0), (-3, 0)):
        lon, lat = scenario.projection.to_globe(point)
        for level, hpa in ((386.6, 200), (340, 250)):
            true = scenario.wind.at(complex(*point), level) * np.exp(
                1j * np.radians(scenario.north_deg(point))
            )
            assert true == pytest.approx((east_mps(hour, hpa, lat, lon) + 5j) * KT, abs=0.15)


def with_standard_names(dataset):
    dataset["a"].standard_name, dataset["b"].standard_name = "eastward_wind", "northward_wind"


@pytest.mark.parametrize(
    ("lon", "layout"),
    [
        (5, {}),
        (5, {"lats": LATS[::-1], "kind": "NETCDF3_64BIT_OFFSET", "unit": "millibars"}),
        (5, {"order": ("lon", "lat", "level", "time"), "names": "ab", "then": with_standard_names}),
        (5, {"unit": "Pa", "names": ("u-component_of_wind_isobaric", "v-component_of_wind_isobaric")}),
        (0, {"lons": np.arange(360.0)}),
        (0, {"lons": np.sort(LONS % 360)}),
        (-70, {"lons": np.arange(270.0, 300)}),
        (180, {"lons": np.arange(-180.0, 180)}),
        (180, {"lons": np.arange(-180.0, 181)}),
        (-179.5, {"lons": np.arange(170.0, 190)}),
    ],
)
def test_every_layout_gives_the_same_true_winds(winds, sector_at, lon, layout):
    scenario, summary = assemble(read([sector_at(lon), winds(**layout)]))
    assert_true_winds(scenario)
    assert "2014-10-06 06:00 UTC, the first of 2 times" in summary


def test_a_variable_for_each_level_is_read(tmp_path, sector_at):
    with netCDF4.Dataset(path := tmp_path / "winds", "w") as dataset:
        for name, values in (("latitude", LATS), ("longitude", LONS)):
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f8", (name,))[:] = values
        for hpa in (200, 250):
            for name, values in (("UGRD", east_mps(6, hpa, LATS[:, None], LONS)), ("VGRD", 5)):
                dataset.createVariable(f"{name}_{hpa}mb", "f4", ("latitude", "longitude"))[:] = values
    assert_true_winds(assemble(read([sector_at(5), path]))[0])


def test_the_saved_scenario_has_the_time_asked_for_and_needs_no_other_file(winds, sector_at, tmp_path):
    path, out = winds(), tmp_path / "out.json"
    assert (
        main(["convert", str(sector_at(5)), str(path), "--wind-time", "2014-10-06T11:00Z", "-o", str(out)])
        == 0
    )
    path.unlink()
    assert_true_winds(load(out), hour=12)


def test_the_time_is_the_nearest_to_the_traffic_even_once_that_is_a_scenario(winds):
    recorded, _ = assemble(read([FILES / "tracks.csv"]))
    for scenario, summary in (
        assemble(read([FILES / "tracks.csv", winds()])),
        assemble(read([winds()]), open_sector=recorded),
    ):
        assert "2014-10-06 12:00 UTC, the nearest of 2 times" in summary
        assert scenario.wind.is_field
        assert scenario.flights == recorded.flights


def test_missing_values_take_the_nearest(winds, sector_at):
    def with_gaps(dataset):
        dataset["u"][:, 2] = np.ma.masked
        dataset["u"][:, :, 12:14, 15:17] = np.ma.masked

    scenario, summary = assemble(read([sector_at(5), winds(then=with_gaps)]))
    assert scenario.wind.at(20 + 30j, 300).real == pytest.approx(east_mps(6, 250, 52.5, 5.5) * KT, abs=4)
    assert "Some of its values are missing" in summary


def test_flights_and_parts_of_the_sector_beyond_the_file_are_told_of(winds, sector_at):
    _, summary = assemble(read([sector_at(18, level=250), winds()]))
    assert "Flights outside its levels, FL301 to FL387, get the wind of the nearest: A1." in summary
    assert "Part of the sector gets the wind at the file's edge" in summary


def test_a_global_file_of_gigabytes_is_read_only_round_the_sector(tmp_path, sector_at):
    axes = {"time": np.arange(240), "level": [200, 250], "lat": np.linspace(90, -90, 721)}
    with netCDF4.Dataset(path := tmp_path / "winds", "w") as dataset:
        for name, values in {**axes, "lon": np.arange(1440) / 4}.items():
            dataset.createDimension(name, len(values))
            dataset.createVariable(name, "f4", (name,))[:] = values
        dataset["time"].units = "hours since 2020-01-01"
        for name in "uv":
            variable = dataset.createVariable(name, "f4", AXES, chunksizes=(1, 1, 40, 40))
            variable[0, :, 120:180, :40] = variable[0, :, 120:180, -40:] = 10
    scenario, summary = assemble(read([sector_at(0), path]))
    assert scenario.wind.at(0j, 350) == pytest.approx((10 + 10j) * KT, abs=0.1)
    assert scenario.wind.spacing_nmi <= 15 * np.cos(np.radians(52))
    assert "missing" not in summary


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (
            {"lons": np.arange(320.0, 341)},
            'covers 40°N to 60°N, 40°W to 20°W, and the sector "S" is at 50.3°N to 53.7°N, 2.2°E to 7.8°E',
        ),
        ({"names": "tq"}, 'it has no eastward wind (u) on pressure levels; its variables are "time"'),
        ({"unit": "m"}, 'its wind "u" is not on pressure levels'),
        ({"then": lambda dataset: dataset["v"].setncattr("units", "K")}, '"v" is in an unknown unit: "K"'),
        ({"then": lambda dataset: dataset["u"].__setitem__(0, np.ma.masked)}, "its wind is missing"),
        ({"then": lambda dataset: dataset["time"].setncattr("units", "ages since X")}, "its times cannot"),
    ],
)
def test_a_file_that_will_not_do_says_why(winds, sector_at, layout, message):
    with pytest.raises(InputError) as error:
        assemble(read([sector_at(5), winds(**layout)]))
    assert message in str(error.value)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_a_download_that_was_cut_off_is_refused(winds, kind):
    path = winds(kind=kind)
    path.write_bytes(path.read_bytes()[:9_000])
    with pytest.raises(InputError, match="cut off"):
        read([path])


def test_grib_a_wind_alone_and_a_time_that_is_not_there_are_refused(winds, write, sector_at):
    with pytest.raises(InputError, match="it is GRIB; download it as NetCDF"):
        read([write(b"GRIB\0\0\0\2")])
    with pytest.raises(InputError, match="it has only a wind"):
        load(winds())
    with pytest.raises(InputError, match="only for 2014-10-06 06:00 to 2014-10-06 12:00"):
        assemble(read([sector_at(5), winds()]), wind_time=datetime(2015, 10, 6, tzinfo=UTC))
