"""The manual and the page of the API, which need no other host and no sign-in."""
