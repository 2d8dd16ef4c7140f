"""Colour maths, terms, verdicts and instrument files. Nothing here imports Django.

XYZ runs 0..100, reflectance 0..1, angles are degrees, and a difference is sample minus standard.
"""
