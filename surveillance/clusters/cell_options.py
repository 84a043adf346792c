"""How a test on cells, such as Grimson's or Moran's, is told to divide time and space."""

from typing import Literal

from pydantic import Field

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData, Geography, Need
from surveillance.clusters.cells import CellCounts, Places, count_in_cells
from surveillance.clusters.options import MOST_DAYS, CommonOptions
from surveillance.core.errors import InputError
from surveillance.core.messages import Counted, Message
from surveillance.methods.clusters.outcome import NotAssessed, need_cases, need_several_days

DAYS_IN_A_CELL = 7
CELL_FILES = ("areas", "neighbours", "populations")

Over = Literal["time", "space", "both"]


class CellOptions(CommonOptions):
    over: Over | None = Field(default=None, description="what the cells divide.")
    days: int | None = Field(
        default=None, ge=1, le=MOST_DAYS, description=f"the days in a cell.  [cell: {DAYS_IN_A_CELL}]"
    )
    grid: float | None = Field(
        default=None, gt=0, description="cells are squares of about this side.", json_schema_extra={"metavar": "SIDE"}
    )

    def divides(self, geography: Geography) -> Over:
        """`over`, or else what the other options imply."""
        if self.over:
            return self.over
        if not self.grid and geography.neighbours is None:
            return "time"
        return "both" if self.days else "space"


def cell_needs(options: CellOptions, geography: Geography) -> set[Need]:
    over = options.divides(geography)
    if over == "time":
        if options.grid:
            raise InputError(
                Message("cells_grid_in_time", "A grid is for a test in space. Pass --over both, or leave --grid out.")
            )
        return {"dates"}
    if over == "space" and options.days:
        raise InputError(
            Message("cells_days_in_space", "--days is for a test in time. Pass --over time or --over both.")
        )
    if not options.grid and geography.neighbours is None:
        raise InputError(
            Message(
                "cells_need_places",
                "A test in space needs --neighbours FILE, or --grid SIDE for cases with coordinates.",
            )
        )
    place: Need = "points" if options.grid else "areas"
    return {place} if over == "space" else {place, "dates"}


def cells_asked_for(data: CaseData, options: CellOptions) -> CellCounts:
    if data.is_counts and options.days:
        raise InputError(Message("cells_days_of_counts", "Counts are tested in their own periods. Leave --days out."))
    need_cases(data.cases)
    over = options.divides(data.geography)
    if over == "time":
        places = Places.as_one(data)
    elif options.grid:
        places = Places.of_grid(data, options.grid)
    else:
        assert data.geography.neighbours is not None
        places = Places.of_areas(data, data.geography.neighbours)
    if over == "space":
        return count_in_cells(data, places, None)

    length = 1
    if not data.is_counts:
        need_several_days(data.day)
        length = options.days or DAYS_IN_A_CELL
    cells = count_in_cells(data, places, length)
    if cells.stretches == 1:
        raise NotAssessed(Message("cells_one_in_time", "The span studied makes only one cell in time."))
    return cells


def cells_in_words(cells: CellCounts, over: Over) -> Message:
    """As in "12 areas"."""
    count = int(cells.known.sum())
    of_areas = cells.places.areas is not None
    if over == "time":
        return Counted("cells_periods", "{count:whole} period", "{count:whole} periods", count)
    if over == "space" and of_areas:
        return phrases.areas(count)
    if over == "space":
        return Counted("cells_squares", "{count:whole} square", "{count:whole} squares", count)
    if of_areas:
        return Counted("cells_area_periods", "{count:whole} area-period", "{count:whole} area-periods", count)
    return Counted("cells_square_periods", "{count:whole} square-period", "{count:whole} square-periods", count)
