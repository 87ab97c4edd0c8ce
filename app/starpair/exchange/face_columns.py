"""A table with both faces side by side, rewritten with a line for each face."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from starpair.exchange.source_tables import Line, Sheet


def one_face_a_line(
    sheet: Sheet, roles: Sequence[str], faces: Mapping[int, str]
) -> tuple[Sheet, list[str]]:
    """`faces` has "1" or "2" for each column that belongs to one face. Returns the new sheet,
    whose last column is the face, and its roles."""
    shared = [k for k in range(len(roles)) if k not in faces and roles[k] != "face"]
    of_face = {
        face: sorted((k for k in faces if faces[k] == face), key=roles.__getitem__)
        for face in sorted(set(faces.values()))
    }
    lines = []
    for line in sheet.lines:
        cells = [*line.cells, *[""] * len(roles)]
        lines += [
            Line(line.number, [*(cells[k] for k in (*shared, *own)), face])
            for face, own in of_face.items()
            if any(cells[k] for k in own)
        ]
    kept = [*shared, *next(iter(of_face.values()))]
    header = [*(sheet.header[k] for k in kept), "face"]
    return replace(sheet, header=header, lines=lines), [*(roles[k] for k in kept), "face"]


def are_alike(roles: Sequence[str], faces: Mapping[int, str]) -> bool:
    """Whether each face has the same columns."""
    each = (sorted(roles[k] for k in faces if faces[k] == face) for face in set(faces.values()))
    return len(set(map(tuple, each))) == 1
