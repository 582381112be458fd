"""Who gets what: the subscriber list, read from the spreadsheet that people keep it in."""
