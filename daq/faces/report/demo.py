"""A place for the demo's report, which nobody has named."""

import tempfile
from itertools import count
from pathlib import Path

from config.errors import InputError
from daq.faces.output import write_report
from daq.faces.report.campaign import campaign_report
from daq.faces.report.page import html_of
from daq.services.campaign.folder import Folder


def write_demo_report(folder: Folder, *, folder_is_kept: bool) -> Path:
    """Writes the report under the first free name, and returns its path.

    It goes into the campaign's folder if that is kept, or else into the current one.
    """
    html = html_of(campaign_report(folder))
    place, stem = (folder.path, "report") if folder_is_kept else (Path(), "sealbench-demo-report")
    names = (place / f"{stem}{f'-{number}' if number > 1 else ''}.html" for number in count(1))
    path = next(name for name in names if not name.exists())
    try:
        write_report(path, html)
    except InputError:
        # On Windows a prompt often opens in a folder that the user cannot write to.
        path = Path(tempfile.mkdtemp(prefix="sealbench-report-")) / path.name
        write_report(path, html)
    return path.absolute()
