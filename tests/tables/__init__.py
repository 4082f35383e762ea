"""Rows of the sources' printed tables; README.md says how accurate each is."""

import csv
from pathlib import Path


def rows(name):
    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with open(Path(__file__).parent / f"{name}.csv", encoding="utf-8") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]
