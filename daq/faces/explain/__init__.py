"""A lab's table written back with the role of each cell. `grid` holds what is shown; `workbook` and `page` write it."""
