"""I/O lists: a map's signals as a spreadsheet, and a spreadsheet's addresses into a map."""
