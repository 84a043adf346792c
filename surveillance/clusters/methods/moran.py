"""Moran's I: do neighbouring cells have similar rates?"""

from surveillance.clusters import patches, phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.cell_options import CELL_FILES, CellOptions, cell_needs, cells_asked_for, cells_in_words
from surveillance.clusters.definition import Answer, ClusterTest
from surveillance.core.messages import Message, sentences
from surveillance.methods.clusters.grimson import mark
from surveillance.methods.clusters.moran import moran

_NAME = Message("moran_title", "Moran's I")


def run(data: CaseData, options: CellOptions) -> Answer:
    cells = cells_asked_for(data, options)
    over = options.divides(data.geography)
    outcome = moran(cells.rates, cells.adjacency, options.draws)
    sentence = Message(
        "moran_found",
        "Over {cells}, Moran's I is {i:number}, where chance gives {expected:number}.",
        cells=cells_in_words(cells, over),
        i=phrases.roughly(outcome.statistic),
        expected=phrases.roughly(outcome.expected),
    )
    busy = mark(cells.observed, cells.expected(cells.cases), "above")
    found = patches.Patches(data, cells, over, busy)
    return Answer(
        outcome,
        sentences(sentence, found.in_words() if outcome.is_notable else None),
        statistic_name=_NAME,
        highlights=found.highlights(Message("moran_highlight", "In busy cells that touch")),
        figures={"over": over, "cells": int(cells.known.sum()), **outcome.figures, "patches": found.table()},
        notes=cells.notes,
        left_out=data.cases - cells.cases,
    )


TEST = ClusterTest(
    title=_NAME,
    help="do neighbouring cells have similar counts?",
    options=CellOptions,
    needs=cell_needs,
    run=run,
    files=CELL_FILES,
    takes_counts=True,
    formula="p_normal",
    captions={"patches": patches.CAPTION},
)
