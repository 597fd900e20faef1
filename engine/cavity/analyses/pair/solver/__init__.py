"""Arrays in, arrays out: nothing here sees a name, a file or a page."""
