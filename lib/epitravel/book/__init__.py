"""Building the site and handing out the notebooks. Reached through the command line only."""
