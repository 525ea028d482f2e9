"""The operator's map: polygons are the supply area, and lines the mains."""

import codecs
import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import shapely
from defusedxml.ElementTree import fromstring

from bot.buildings.coordinates import lv95
from tariffs.problems import Problem

MAX_MEGABYTES = 20
_NEAR_METRES = 1000  # some building must be this near, or the map is of another place
_AT_ONCE = 20_000

Shape = tuple[str, Any]
"""A type and coordinates, as GeoJSON has them."""


def _geojson(node: Any) -> Iterator[Shape]:
    match node:
        case {"type": "FeatureCollection", "features": parts} | {"geometries": parts}:
            for part in parts:
                yield from _geojson(part)
        case {"type": "Feature"}:
            yield from _geojson(node.get("geometry") or {"type": "", "coordinates": []})
        case {"type": str(kind), "coordinates": parts} if kind.startswith("Multi"):
            yield from ((kind.removeprefix("Multi"), part) for part in parts)
        case {"type": str(kind), "coordinates": points}:
            yield kind, points
        case _:
            raise ValueError


def _kml(root: Element) -> Iterator[Shape]:
    def points(node: Element) -> list[list[str]]:
        return [point.split(",") for point in re.sub(r"\s*,\s*", ",", node.text or "").split()]

    for mark in root.iterfind(".//{*}Placemark"):
        # map.geo.admin.ch also saves what was only measured.
        if mark.get("id", "").startswith("measure") or "measure" in (
            value.text for value in mark.iterfind(".//{*}Data[@name='type']/{*}value")
        ):
            yield "measure", []
            continue
        yield from (("Point", []) for _ in mark.iterfind(".//{*}Point"))
        for line in mark.iterfind(".//{*}LineString/{*}coordinates"):
            yield "LineString", points(line)
        for polygon in mark.iterfind(".//{*}Polygon"):
            rings = (f"{{*}}{side}BoundaryIs//{{*}}coordinates" for side in ("outer", "inner"))
            yield "Polygon", [points(ring) for path in rings for ring in polygon.iterfind(path)]


def _swiss(points: Any) -> list[tuple[float, float]]:
    found = [lv95(float(point[0]), float(point[1])) for point in points]
    if None in found:
        raise Problem(
            "The map lies outside Switzerland, or its coordinates are neither LV95 nor WGS84 "
            "(longitude first)."
        )
    return [point for point in found if point]


def store_map(db: sqlite3.Connection, content: bytes) -> Counter[str]:
    """Returns how many it has of Polygon and LineString, and how many it has skipped."""
    if len(content) > MAX_MEGABYTES * 10**6:
        raise Problem("The file is larger than {limit} MB.", limit=MAX_MEGABYTES)
    counts, areas, mains = Counter[str](), [], []
    try:
        content = content.removeprefix(codecs.BOM_UTF8).strip()
        is_json = content.startswith(b"{")
        text = content.decode(errors="replace")  # only its figures matter
        for kind, points in _geojson(json.loads(text)) if is_json else _kml(fromstring(text)):
            if kind == "Polygon" and points and len(points[0]) > 2:
                shell, *holes = map(_swiss, points)
                areas.append(shapely.make_valid(shapely.Polygon(shell, holes)))
            elif kind == "LineString" and len(points) > 1:
                mains.append(shapely.LineString(_swiss(points)))
            else:
                kind = "skipped"
            counts[kind] += 1
    except Problem:
        raise
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError, ParseError):
        raise Problem("That is no map in GeoJSON or KML, or it is damaged.") from None
    if not (areas or mains):
        raise Problem("The map has neither an area nor a line.")
    db.execute("DELETE FROM facts WHERE name IN ('area', 'mains')")
    whole = {"area": shapely.union_all(areas), "mains": shapely.MultiLineString(mains)}
    drawn = [(name, shape.wkb) for name, shape in whole.items() if not shape.is_empty]
    db.executemany("INSERT INTO facts VALUES (?, ?)", drawn)
    return counts


@dataclass(frozen=True)
class Placed:
    buildings: int
    inside: int | None
    """None if the map has no area."""
    lies_elsewhere: bool


def place_buildings(db: sqlite3.Connection) -> Placed | None:
    """Works out each building's area check and distance. None without a map or buildings."""
    drawn = dict(db.execute("SELECT * FROM facts WHERE name IN ('area', 'mains')").fetchall())
    if not drawn:
        return None
    area, mains = (shapely.from_wkb(drawn.get(name)) for name in ("area", "mains"))
    shapely.prepare(area)
    tree = shapely.STRtree(shapely.get_parts(mains)) if mains else None
    parts = shapely.STRtree(shapely.get_parts([shape for shape in (area, mains) if shape]))
    db.execute("DELETE FROM placings")
    cursor, is_near = (
        db.execute("SELECT egid, east, north FROM buildings WHERE east NOTNULL"),
        False,
    )
    while batch := cursor.fetchmany(_AT_ONCE):
        points, unknown = shapely.points([row[1:] for row in batch]), [None] * len(batch)
        inside = shapely.intersects(area, points).tolist() if area else unknown
        metres = unknown
        if tree:
            nearest = tree.query_nearest(points, return_distance=True, all_matches=False)
            metres = nearest[1].round(1).tolist()
        is_near = is_near or bool(parts.query(points, "dwithin", _NEAR_METRES).size)
        placings = zip((row[0] for row in batch), inside, metres, strict=True)
        db.executemany("INSERT INTO placings VALUES (?, ?, ?)", placings)
    count, within = db.execute("SELECT count(*), sum(in_area) FROM placings").fetchone()
    if count and not is_near:
        db.execute("DELETE FROM placings")
    return Placed(count, within, not is_near) if count else None
