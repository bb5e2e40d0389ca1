"""The cases (`suite`), and the two runners: `race` against other libraries, and `dashboard`."""
