"""The operator's map: polygons are the supply area, and lines the mains."""

import codecs
import json
import re
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml.ElementTree import fromstring

from bot.buildings.coordinates import Point, lv95
from tariffs.problems import Problem

MAX_MEGABYTES = 20
MAX_BYTES = MAX_MEGABYTES * 10**6
_NEAR_METRES = 1000  # Some building must be this near, or the map is of another place.
_BUILDINGS_AT_ONCE = 20_000
_FEWEST_CORNERS = 3
_FEWEST_POINTS_OF_A_LINE = 2
_SPACED_COMMA = re.compile(r"\s*,\s*")
# What a file of any other structure makes the parsers and shapely raise.
_DAMAGE = (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, ParseError)


class _Shape(NamedTuple):
    """One shape of a map, with the type and the coordinates that GeoJSON would give it."""

    kind: str
    coordinates: Any


_UNUSED_SHAPE = _Shape("", [])


@dataclass
class Drawing:
    """What a map has, in LV95."""

    areas: list[shapely.Geometry] = field(default_factory=list)
    mains: list[shapely.LineString] = field(default_factory=list)
    skipped: int = 0
    """The number of points, labels and measurements."""


def store_map(db: sqlite3.Connection, content: bytes) -> Drawing:
    """Replace the register's map by a file in GeoJSON or KML, and return what the file has."""
    if len(content) > MAX_BYTES:
        raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES)
    try:
        drawing = _read_drawing(content)
    except Problem:  # It is a ValueError too, but already names its cause.
        raise
    except _DAMAGE:
        raise Problem("That is no map in GeoJSON or KML, or it is damaged.") from None
    if not (drawing.areas or drawing.mains):
        raise Problem("The map has neither an area nor a line.")
    db.execute("DELETE FROM facts WHERE name IN ('area', 'mains')")
    merged = {
        "area": shapely.union_all(drawing.areas),
        "mains": shapely.MultiLineString(drawing.mains),
    }
    for name, geometry in merged.items():
        if not geometry.is_empty:
            db.execute("INSERT INTO facts VALUES (?, ?)", (name, geometry.wkb))
    return drawing


def _read_drawing(content: bytes) -> Drawing:
    drawing = Drawing()
    for kind, coordinates in _shapes(content):
        if kind == "Polygon" and coordinates and len(coordinates[0]) >= _FEWEST_CORNERS:
            outline, *holes = map(_in_lv95, coordinates)
            drawing.areas.append(shapely.make_valid(shapely.Polygon(outline, holes)))
        elif kind == "LineString" and len(coordinates) >= _FEWEST_POINTS_OF_A_LINE:
            drawing.mains.append(shapely.LineString(_in_lv95(coordinates)))
        else:
            drawing.skipped += 1
    return drawing


def _shapes(content: bytes) -> Iterator[_Shape]:
    content = content.removeprefix(codecs.BOM_UTF8).strip()
    text = content.decode(errors="replace")  # Only its figures matter, so any encoding will do.
    if text.startswith("{"):
        return _geojson_shapes(json.loads(text))
    return _kml_shapes(fromstring(text))


def _geojson_shapes(node: Any) -> Iterator[_Shape]:
    match node:
        case {"type": "FeatureCollection", "features": parts} | {"geometries": parts}:
            for part in parts:
                yield from _geojson_shapes(part)
        case {"type": "Feature", "geometry": geometry} if geometry:
            yield from _geojson_shapes(geometry)
        case {"type": "Feature"}:
            yield _UNUSED_SHAPE
        case {"type": str(kind), "coordinates": parts} if kind.startswith("Multi"):
            for part in parts:
                yield _Shape(kind.removeprefix("Multi"), part)
        case {"type": str(kind), "coordinates": coordinates}:
            yield _Shape(kind, coordinates)
        case _:
            raise ValueError("not GeoJSON")


def _kml_shapes(root: Element) -> Iterator[_Shape]:
    for placemark in root.iterfind(".//{*}Placemark"):
        if _is_measurement(placemark):
            yield _UNUSED_SHAPE
            continue
        for _ in placemark.iterfind(".//{*}Point"):
            yield _UNUSED_SHAPE
        for line in placemark.iterfind(".//{*}LineString/{*}coordinates"):
            yield _Shape("LineString", _kml_points(line))
        for polygon in placemark.iterfind(".//{*}Polygon"):
            outlines = polygon.findall("{*}outerBoundaryIs//{*}coordinates")
            holes = polygon.findall("{*}innerBoundaryIs//{*}coordinates")
            yield _Shape("Polygon", [_kml_points(ring) for ring in outlines + holes])


def _is_measurement(placemark: Element) -> bool:
    """Whether it was only measured. map.geo.admin.ch saves such lines with those that are drawn."""
    if placemark.get("id", "").startswith("measure"):
        return True
    types = placemark.iterfind(".//{*}Data[@name='type']/{*}value")
    return any(value.text == "measure" for value in types)


def _kml_points(coordinates: Element) -> list[list[str]]:
    """Split a text such as "8.29,47.53,0 8.30,47.54,0" into points, and those into figures."""
    text = _SPACED_COMMA.sub(",", coordinates.text or "")
    return [point.split(",") for point in text.split()]


def _in_lv95(points: Any) -> list[Point]:
    converted = [lv95(float(point[0]), float(point[1])) for point in points]
    if None in converted:
        raise Problem(
            "The map lies outside Switzerland, or its coordinates are neither LV95 nor WGS84 "
            "(longitude first)."
        )
    return [point for point in converted if point]


@dataclass(frozen=True)
class Placed:
    """How the buildings with coordinates lie on the map."""

    buildings: int
    inside: int | None
    """How many are in the supply area, or None if the map has no area."""
    lies_elsewhere: bool
    """No building is near the map, so none was given a place on it."""


class _StoredMap:
    """A map that is prepared for many points. Each method takes an array of them."""

    def __init__(self, area_wkb: bytes | None, mains_wkb: bytes | None) -> None:
        self._area = shapely.from_wkb(area_wkb)
        shapely.prepare(self._area)
        mains = shapely.from_wkb(mains_wkb)
        self._mains = shapely.STRtree(shapely.get_parts(mains)) if mains else None
        drawn = [geometry for geometry in (self._area, mains) if geometry]
        self._everything = shapely.STRtree(shapely.get_parts(drawn))

    def are_in_area(self, points: Any) -> list[bool | None]:
        """For each point whether it is in the supply area, or None if the map has no area."""
        if not self._area:
            return [None for _ in points]
        return list(shapely.intersects(self._area, points).tolist())

    def metres_to_mains(self, points: Any) -> list[float | None]:
        """For each point the distance to the nearest main, or None if the map has no mains."""
        if not self._mains:
            return [None for _ in points]
        _, metres = self._mains.query_nearest(points, return_distance=True, all_matches=False)
        return list(metres.round(1).tolist())

    def is_near_any(self, points: Any) -> bool:
        return bool(self._everything.query(points, "dwithin", _NEAR_METRES).size)


def place_buildings(db: sqlite3.Connection) -> Placed | None:
    """Store for each building whether it is in the supply area, and how far it is from the mains.

    Returns None if the register lacks a map or buildings.
    """
    drawn = dict(db.execute("SELECT * FROM facts WHERE name IN ('area', 'mains')").fetchall())
    if not drawn:
        return None
    stored_map = _StoredMap(drawn.get("area"), drawn.get("mains"))
    db.execute("DELETE FROM placings")
    is_near = False
    buildings = db.execute("SELECT egid, east, north FROM buildings WHERE east NOTNULL")
    while batch := buildings.fetchmany(_BUILDINGS_AT_ONCE):
        egids = [egid for egid, _, _ in batch]
        points = shapely.points([(east, north) for _, east, north in batch])
        in_area = stored_map.are_in_area(points)
        metres = stored_map.metres_to_mains(points)
        is_near = is_near or stored_map.is_near_any(points)
        db.executemany(
            "INSERT INTO placings VALUES (?, ?, ?)", zip(egids, in_area, metres, strict=True)
        )
    count, inside = db.execute("SELECT count(*), sum(in_area) FROM placings").fetchone()
    if not count:
        return None
    if not is_near:
        db.execute("DELETE FROM placings")
    return Placed(count, inside, lies_elsewhere=not is_near)
