"""Writing a stock as a folder, a zip or a workbook: all of it, or nothing."""

import io
import zipfile
from pathlib import Path

from ...common.errors import InputError
from ...common.scratch import scratch_folder
from ...model.stock.assessed import Stock
from ..exports import unwritable
from .contents import slug
from .folder import FILES, folder_bytes
from .workbook import workbook_bytes


def zip_bytes(stock: Stock) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in folder_bytes(stock).items():
            archive.writestr(f"{slug(stock.name)}/{name}", data)
    return buffer.getvalue()


def save_stock(stock: Stock, path: Path, overwrite: bool = False) -> None:
    """Write a .zip, an .xlsx or, under any other name, a folder."""
    write = {".zip": zip_bytes, ".xlsx": workbook_bytes}.get(path.suffix.lower())
    try:
        target = path.resolve()
        _check_target(target, write is None, overwrite)
        target.parent.mkdir(parents=True, exist_ok=True)
        # Beside the target, so that the last step is a rename within one file system.
        with scratch_folder(target.parent) as scratch:
            new, old = scratch / "new", scratch / "old"
            if write:
                new.write_bytes(write(stock))
            else:
                new.mkdir()
                for name, data in folder_bytes(stock).items():
                    (new / name).write_bytes(data)
                if target.exists():
                    target.rename(old)
            try:
                new.replace(target)
            except BaseException:
                if old.exists():
                    old.rename(target)
                raise
    except OSError as error:
        raise unwritable(path, error) from None
    except InputError as error:
        raise InputError(error.cause, file=str(path)) from None


def _check_target(target: Path, folder: bool, overwrite: bool) -> None:
    if not target.exists():
        return
    if target.is_dir() != folder:
        raise InputError(f"is a {'file' if folder else 'folder'} already. Choose another name.")
    held = [entry.name for entry in target.iterdir()] if folder else [target.name]
    if held and not overwrite:
        raise InputError("exists already. Choose another name, or ask to overwrite it.")
    if folder and (others := [name for name in held if name.lower() not in FILES]):
        raise InputError(f"holds more than a stock ({others[0]}), so it is not overwritten.")
