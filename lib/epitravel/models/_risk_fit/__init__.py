"""The growth curves and the least squares behind `risk`."""
