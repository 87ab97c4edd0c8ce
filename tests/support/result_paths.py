"""What is kept of a reduction's JSON: its result values and its keys, by their paths."""

# These depend on the error model and the checks, which a later release may improve.
_CONTENT_MAY_CHANGE = ("warnings", "budget")
_MAY_VANISH = ("without_flagged",)
# The keys of these are the user's names of marks and clocks. The values' paths have them.
_BY_NAME = (
    "results_by_name",
    "azimuths",
    "geodetic_azimuths",
    "grid_bearings",
    "laplace_misclosures",
)


def values_and_keys(reduced):
    """{path: (value, unit)} of every result, and {path: keys} of every object.

    The items of a list other than the pages share one path, so their keys are pooled.
    """
    values, keys = {}, {}

    def visit(item, path):
        if isinstance(item, list):
            for number, inner in enumerate(item, 1):
                visit(inner, (*path, str(number)) if path == ("pages",) else path)
        elif isinstance(item, dict):
            own = [key for key in item if key not in _MAY_VANISH]
            if "value" in item:
                values["/".join(path)] = (item["value"], item["unit"])
            if own and not (path and path[-1] in _BY_NAME):
                keys.setdefault("/".join(path), set()).update(own)
            for key in own:
                if key not in _CONTENT_MAY_CHANGE:
                    visit(item[key], (*path, key))

    visit(reduced, ())
    return values, keys
