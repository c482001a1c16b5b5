"""One module for each bench and the pumps tested on it. Each gives `scenario()`."""
