"""Zip files that depend on their members' names and bytes, and on nothing else."""

import io
from collections.abc import Container, Mapping
from stat import S_IFREG
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

UNIX = 3  # the system whose file modes a member has


def zipped(files: Mapping[str, bytes], executable: Container[str] = (), top: str = "") -> bytes:
    """They hold no time and no owner. `top` goes before each name."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name in sorted(files):
            member = ZipInfo(top + name)
            member.create_system = UNIX
            member.external_attr = (S_IFREG | (0o755 if name in executable else 0o644)) << 16
            archive.writestr(member, files[name], ZIP_DEFLATED)
    return buffer.getvalue()
