"""A made-up bay of known depths, sounded by GNSS along lines and cross lines, anywhere on Earth."""

import numpy as np
import pyproj

from starpair.book.book import Book
from starpair.station.book_reduction import reduce_book

GEOD = pyproj.Geod(ellps="WGS84")
MARKS_M = {"Beacon": (-900, 790), "Church": (50, 830), "Old mill": (950, 780)}
PAGE_ROWS = 5000


def bay_m(east_m, north_m):
    """It dries in the north, and has a channel, a bank and a small rock."""

    def mound(height_m, at, across_m):
        return height_m * np.exp(-((east_m - at[0]) ** 2 + (north_m - at[1]) ** 2) / across_m**2)

    slope_m = (520 - north_m + 90 * np.sin(east_m / 260)) / 75
    channel_m = 6 * np.exp(-(((east_m - 350 - 0.4 * north_m) / 170) ** 2))
    return slope_m + channel_m - mound(9.5, (-450, -200), 230) - mound(11, (720, -380), 70)


def place_deg(middle_deg, east_m, north_m):
    """Latitude and longitude, along the geodesic from the middle."""
    starts = (np.full(np.shape(east_m), float(value)) for value in middle_deg[::-1])
    azimuth_deg = np.degrees(np.arctan2(east_m, north_m))
    return GEOD.fwd(*starts, azimuth_deg, np.hypot(east_m, north_m))[1::-1]


def tracks_m(lines, each, cross_lines=0):
    """Over 2000 by 1300 m, up one line and down the next."""
    along = np.linspace(-1, 1, each)
    tracks = [
        np.column_stack([np.full(each, east_m), 650 * along * (-1) ** k])
        for k, east_m in enumerate(np.linspace(-1000, 1000, lines))
    ]
    for north_m in np.linspace(-650, 650, cross_lines + 2)[1:-1]:
        tracks.append(np.column_stack([1000 * along, np.full(each, north_m)]))
    return tracks


def sounded_book(tracks, depth_at=bay_m, middle_deg=(54.18, 7.9), noise_m=0.0, change=None):
    """The tide stands 3 m above datum all day. `change` may edit the list of all rows."""
    chance, rows = np.random.default_rng(1), []
    pause_s = 80_000 // sum(map(len, tracks))
    for number, track_m in enumerate(tracks, 1):
        steering_m = np.sin(np.linspace(0, 9, len(track_m)) + chance.uniform(0, 7))[:, None]
        east_m, north_m = (track_m + 60 * noise_m * steering_m).T
        depths_m = depth_at(east_m, north_m) + chance.normal(0, noise_m, len(east_m))
        places_deg = np.column_stack(place_deg(middle_deg, east_m, north_m)).round(8).tolist()
        for (latitude, longitude), depth_m in zip(places_deg, depths_m.tolist(), strict=True):
            minutes, seconds = divmod(3600 + len(rows) * min(pause_s, 30), 60)
            time = f"{minutes // 60} {minutes % 60:02} {seconds:02}"
            row = {"line": number, "time": time, "depth": round(max(depth_m + 3, 0), 3)}
            row |= {"latitude": latitude, "longitude": longitude}
            if len(rows) % 23 == 5:
                row["bottom"] = "S" if depth_m < 9 else "M"
            rows.append(row)
    if change:
        change(rows)
    marks = {
        name: dict(zip(("latitude", "longitude"), place_deg(middle_deg, *at_m), strict=True))
        for name, at_m in MARKS_M.items()
    }
    station = {"name": "Practice bay", "observer": "A. Lot"}
    station |= {"latitude": middle_deg[0], "longitude": middle_deg[1]}
    book = Book.new(station=station, clock={"keeps": "utc"}, marks=marks)
    tide = [{"at": f"2026-06-01 {k // 2:02}:{k % 2 * 30:02}", "height": 3.5} for k in range(48)]
    pages = [{"method": "tide-gauge", "gauge": "Pier", "datum": 0.5, "readings": tide}]
    for start in range(0, len(rows), PAGE_ROWS):
        readings = rows[start : start + PAGE_ROWS]
        pages.append({"method": "soundings", "vessel": "Tern", "draught": 0, "readings": readings})
    for page in pages:
        book = book.with_page({"date": "2026-06-01", **page})
    return book


def sounded_chart(*arguments, **settings):
    return reduce_book(sounded_book(*arguments, **settings)).chart
