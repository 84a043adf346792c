"""Cells of text into values: dates, periods, numbers, ages and conditions. Begin with converting.py."""
