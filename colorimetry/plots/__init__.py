"""Plots as SVG, the same for pages and print."""
