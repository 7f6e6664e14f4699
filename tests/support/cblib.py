"""Small instances of CBLIB with their published values. They are not part of the project, so may be missing."""

import csv
from pathlib import Path

FOLDER = Path(__file__).parents[3] / "shared" / "data" / "cblib"
PUBLISHED_TOLERANCE = 1e-5  # the values are medians of solvers' answers, each within its own tolerances


def sources(folder=FOLDER):
    """The rows of SOURCES.csv, by the path of their file."""
    listing = folder / "SOURCES.csv"
    if not listing.exists():
        return {}
    return {folder / row["file"]: row for row in csv.DictReader(listing.read_text().splitlines())}


def distance_to_published(result, row):
    """How far the published value lies outside the certified bounds, relative to max(1, value)."""
    published = float(row["published_median"])
    return max(0, result.lower - published, published - result.upper) / max(1, abs(published))
