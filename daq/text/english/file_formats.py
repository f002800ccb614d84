"""The formats that tables are stored in, and their limits of size."""

ENGLISH: dict[str, str | tuple[str, str]] = {
    "import.spaces": "spaces",
    "import.old-workbook": "Excel 97-2003 workbook",
    "import.blank-formulas": (
        "{place}: formulas in {rows} have no result, and were read as blank. If they should have one, open the file "
        "in Excel and save it again."
    ),
    "import.open-document": "OpenDocument spreadsheet",
    "import.web-page": "web page",
    "import.unread-format": "{path}: is in the {format} format, which is not read. Save it from Excel as .xlsx.",
    "import.damaged-workbook": (
        "{path}: is not an Excel workbook or OpenDocument spreadsheet, or is damaged. Save it again as .xlsx or CSV."
    ),
    "import.workbook-has-password": "{path}: has a password. Save a copy without one.",
    "import.old-workbook-too-large": "{path}: is an .xls workbook of more than {most:,} bytes. Save it as .xlsx.",
    "import.out-of-memory": "{path}: does not fit in this PC's memory. Copy the part you need into a new file.",
    "import.too-many-to-fit": (
        "{path}: has more than {most:,} readings of one property, which is more than can be fitted. "
        "Keep fewer times, or give the mean for each temperature and time."
    ),
    "import.too-many-values": "{path}: has more than {most:,} different values. Copy the part you need to a new file.",
    "import.too-many-sheets": "{path}: has more than {most} sheets. Copy those you need into a new workbook.",
    "import.cell-too-long": "{place}: has a cell of more than {most:,} characters. Shorten or remove it.",
    "import.not-lined-up": (
        "{place}: the spaces do not show which column each value is in. Put a dash (-) in each empty cell, or save "
        "the table with tabs between the columns."
    ),
}
