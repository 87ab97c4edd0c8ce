"""The ellipsoids that a survey may be adjusted on."""


def ellipsoid_titles() -> dict[str, str]:
    """Each one's title by its PROJ name, in the order of the titles."""
    from pyproj import get_ellps_map  # slow to load, and only a survey needs it

    titles = {name: str(about["description"]) for name, about in get_ellps_map().items()}
    return dict(sorted(titles.items(), key=lambda item: item[1].casefold()))
