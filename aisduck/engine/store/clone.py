"""Copies a file that is open, and who may use it.

All goes through the descriptor: to open and close the file again would drop its lock.
"""

import ctypes
import errno
import math
import os
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform != "win32":
    import fcntl

_CHUNK_BYTES = 2**22
# From <linux/fs.h>, and from <fcntl.h> on macOS.
_FICLONE, _AT_FDCWD = 0x40049409, -2
_ACL = "system.posix_acl_access"


def clone(source: int, target: Path) -> None:
    """Make `target` with the same content: as a reflink if possible, else if there is room."""
    if _reflink(source, target):
        return
    size, free = os.fstat(source).st_size, shutil.disk_usage(target.parent).free
    if size > free:
        raise OSError(
            errno.ENOSPC,
            f"it needs {math.ceil(size / 1e6):,} MB, and the disk has {free // 10**6:,} MB free",
        )
    with target.open("wb") as file:
        while chunk := os.pread(source, _CHUNK_BYTES, file.tell()):
            file.write(chunk)


def _reflink(source: int, target: Path) -> bool:
    is_done = False
    if sys.platform == "linux":
        with target.open("wb") as file, suppress(OSError):
            fcntl.ioctl(file, _FICLONE, source)
            is_done = True
    elif sys.platform == "darwin":
        is_done = not ctypes.CDLL(None).fclonefileat(source, _AT_FDCWD, os.fsencode(target), 0)
    return is_done


def copy_owner(source: int, target: Path) -> None:
    """Give `target` the same owner and group."""
    wanted, found = os.fstat(source), target.lstat()
    if (wanted.st_uid, wanted.st_gid) == (found.st_uid, found.st_gid):
        return
    try:
        os.chown(target, wanted.st_uid, wanted.st_gid, follow_symlinks=False)
    except OSError as error:
        raise OSError(
            error.errno,
            f"you may not give it the file's owner and group ({wanted.st_uid}:{wanted.st_gid})",
        ) from error


def copy_access(source: int, target: Path) -> None:
    """Give `target` the same owner, group, mode and, on Linux, ACL and extended attributes."""
    copy_owner(source, target)
    if sys.platform == "linux":
        # An ACL that came from the folder could let in more users than the source does.
        if _ACL in _attributes(target):
            os.removexattr(target, _ACL)
        for name in _attributes(source):
            try:
                os.setxattr(target, name, os.getxattr(source, name))
            except OSError:
                # Without its ACL, the mode would give the group what was meant for named users.
                if name == _ACL:
                    raise
    target.chmod(stat.S_IMODE(os.fstat(source).st_mode))


def _attributes(file: int | Path) -> list[str]:
    with suppress(OSError):
        return os.listxattr(file)
    return []


def flush(path: Path) -> None:
    """Wait until a file, or the names in a folder, are on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
