"""How large an input may be. Each limit is far above real use, and is checked before the memory is taken."""

from watershed.errors import InputError

MOST_FEATURES = 2_000_000
MOST_VERTICES = 50_000_000
MOST_REACHES = 50_000
MOST_MESH_NODES = 2_000_000
MOST_TEXT_BYTES = 1 << 28
MOST_UNZIPPED_BYTES = 1 << 30
MOST_UNZIPPED_MAP_BYTES = 1 << 35  # GDAL reads these in place


def require_few_features(file_name: str, count: int) -> None:
    if count > MOST_FEATURES:
        raise InputError(f"{file_name} has {count} features; the limit is {MOST_FEATURES}. Clip it to the site.")


def require_few_vertices(file_name: str, count: int) -> None:
    if count > MOST_VERTICES:
        raise InputError(
            f"{file_name} has over {MOST_VERTICES} vertices, which is the limit. Clip it to the site, or simplify it."
        )


def require_few_reaches(count: int) -> None:
    if count > MOST_REACHES:
        raise InputError(
            f"The network has {count} reaches; the limit is {MOST_REACHES}. Plan it in parts or, for an automatic "
            "layout, raise drain_threshold_ha."
        )


def require_few_nodes(count: int) -> None:
    if count > MOST_MESH_NODES:
        raise InputError(
            f"The mesh would have over {MOST_MESH_NODES} nodes, which is the limit. Shorten the section, draw it with "
            "fewer corners, or raise mesh_error_pct."
        )


def require_small_text(file_name: str, size_bytes: int) -> None:
    if size_bytes > MOST_TEXT_BYTES:
        raise InputError(
            f"{file_name} is over {MOST_TEXT_BYTES >> 20} MB, the limit for a table or a project file. "
            "Check that it is the right file, or keep only the rows that you need."
        )


def require_small_unzipped(file_name: str, size_bytes: int, most_bytes: int = MOST_UNZIPPED_BYTES) -> None:
    if size_bytes > most_bytes:
        raise InputError(f"{file_name} unpacks to over {most_bytes >> 30} GB. Keep only the part that you need.")
