"""Page models, and figures as plain dictionaries for the browser, reports and notebooks."""
