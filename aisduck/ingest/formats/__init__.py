"""One module for each kind of file. `recognise` chooses among them by a file's content."""
