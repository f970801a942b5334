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
        raise InputError("{file_name} has {count} features; the limit is {most_features}. Clip it to the site.").format(
            file_name=file_name, count=count, most_features=MOST_FEATURES
        )


def require_few_vertices(file_name: str, count: int) -> None:
    if count > MOST_VERTICES:
        raise InputError(
            "{file_name} has over {most_vertices} vertices, which is the limit. Clip it to the site, or simplify it."
        ).format(file_name=file_name, most_vertices=MOST_VERTICES)


def require_few_reaches(count: int) -> None:
    if count > MOST_REACHES:
        raise InputError(
            "The network has {count} reaches; the limit is {most_reaches}. Plan it in parts or, for an automatic "
            "layout, raise drain_threshold_ha."
        ).format(count=count, most_reaches=MOST_REACHES)


def require_few_nodes(count: int) -> None:
    if count > MOST_MESH_NODES:
        raise InputError(
            "The mesh would have over {most_mesh_nodes} nodes, which is the limit. Shorten the section, draw it with "
            "fewer corners, or raise mesh_error_pct."
        ).format(most_mesh_nodes=MOST_MESH_NODES)


def require_small_text(file_name: str, size_bytes: int) -> None:
    if size_bytes > MOST_TEXT_BYTES:
        raise InputError(
            "{file_name} is over {most_text_bytes} MB, the limit for a table or a project file. Check that it is the "
            "right file, or keep only the rows that you need."
        ).format(file_name=file_name, most_text_bytes=MOST_TEXT_BYTES >> 20)


def require_small_unzipped(file_name: str, size_bytes: int, most_bytes: int = MOST_UNZIPPED_BYTES) -> None:
    if size_bytes > most_bytes:
        raise InputError("{file_name} unpacks to over {most_bytes} GB. Keep only the part that you need.").format(
            file_name=file_name, most_bytes=most_bytes >> 30
        )
