"""One module for each format of a report, with a function `render`."""
