"""Counts, as messages give them."""


def counted(count: int, one: str, several: str = "") -> str:
    """As "1 frame" and "2 frames". Give `several` where an s at the end will not do."""
    return f"{count:,} {one if count == 1 else several or one + 's'}"
