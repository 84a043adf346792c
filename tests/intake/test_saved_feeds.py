import codecs
import stat

import pytest

from surveillance.core.errors import InputError
from surveillance.intake.saved_feeds import _pattern_for
from surveillance.settings import read_settings
from surveillance.settings.feed import Feed
from surveillance.settings.writing import write_feed
from tests.intake.test_inbox import drop

SETTINGS = """# Kept by the IT office.
[site]
name = "Ávila"   # as on the letterhead

[[feed]]
name = "lab"  # ring them if it stops
kind = "cases"
files = "lab*"
map = { area = "Postcode" }

# The monitors follow.
[[monitor]]
name = "flu"
condition = "flu"
"""
EXPORT = 'Taken,"The ""zone""",Status\n03/04/2024,north,ok\n'
FLAGS = {"map": {"onset_date": "Taken", "area": 'The "zone"'}, "set": {"condition": "flu"}, "day_first": False}


def test_the_next_file_needs_no_flags(open_site, file):
    open_site.configure(SETTINGS)
    (report,) = open_site.load("cases", file(EXPORT, "gp_2024-03-04.csv"), save_feed="gp", **FLAGS)
    assert 'Files named "gp_[0-9]*.csv"' in report.notes[-1]
    assert open_site.layout.settings.read_text(encoding="utf-8").startswith(SETTINGS)

    drop(open_site, "cases/gp_2024-03-11.csv", EXPORT.replace("03/04", "03/11"))
    open_site.load_inbox()
    assert open_site.rows("cases", "onset_date, area, feed") == [
        ("2024-03-04", "north", "gp"),
        ("2024-03-11", "north", "gp"),
    ]


def test_a_saved_feed_is_brought_up_to_date_in_place(open_site, file):
    later_feed = '\n# Added in May.\n[[feed]]\nname = "gp"\nkind = "cases"\nfiles = "gp*"\n'
    open_site.configure(SETTINGS + later_feed)
    export = file("onset_date,condition,Postcode\n2024-01-01,flu,a\n")
    open_site.load("cases", export, save_feed="LAB", set={"area": "x"}, skip_bad=True)
    lab, gp = open_site.settings.feeds
    assert lab == Feed(name="lab", kind="cases", files="lab*", set={"area": "x"}, skip_bad=True)
    assert gp.files == "gp*"
    written = open_site.layout.settings.read_text(encoding="utf-8")
    assert "# The monitors follow.\n[[monitor]]" in written
    assert "# Added in May.\n[[feed]]" in written
    assert 'name = "lab"  # ring them if it stops' in written


@pytest.mark.parametrize("text", ["", 'feed = [{ name = "a", kind = "areas" }]\n', SETTINGS])
def test_any_key_of_a_feed_is_written_and_read_back(tmp_path, text):
    feed = Feed(
        name="x\n[y]",
        kind="counts",
        compute={"area": "state || '/' || \"county\""},
        where={"age group": ["0-4", "5-9"]},
        unless=["status=3"],
        cumulative=False,
        header_row=2,
        stratum="sex",
    )
    path = tmp_path / "surveillance.toml"
    path.write_bytes(codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode())
    path.chmod(0o664)
    write_feed(path, feed)
    assert read_settings(path).feeds[-1] == feed
    assert path.read_bytes().startswith(codecs.BOM_UTF8)
    assert (b"\r\n" in path.read_bytes()) == bool(text)
    assert stat.S_IMODE(path.stat().st_mode) == 0o664


def test_nothing_is_saved_unless_the_load_works(open_site, file):
    with pytest.raises(InputError, match="no column holds"):
        open_site.load("cases", file(EXPORT), save_feed="gp")
    with pytest.raises(InputError, match="--dry-run"):
        open_site.load("cases", file(EXPORT), save_feed="gp", dry_run=True, **FLAGS)
    assert open_site.layout.settings.read_text() == ""


def test_an_address_is_never_saved(open_site, tmp_path):
    (tmp_path / "secret.db").touch()
    open_site.load("areas", url=f"sqlite:///{tmp_path}/secret.db", sql="SELECT 'secret' AS area", save_feed="gis")
    assert open_site.layout.settings.read_text() == '[[feed]]\nname = "gis"\nkind = "areas"\nfiles = ""\n'


@pytest.mark.parametrize(
    ("names", "taken", "pattern"),
    [
        (["lab 2024-03-04.xlsx"], [], "lab [0-9]*.xlsx"),
        (["flunet.csv.gz"], [], "flunet.csv.gz"),
        (["cases [new].csv"], [], "cases [[]new].csv"),
        (["gp_jan.csv", "gp_feb.csv"], [], "gp_*.csv"),
        (["20240304.csv"], [], "[0-9]*.csv"),
        (["region2.csv"], ["region1*"], "region2.csv"),
        (["a.csv", "b.csv"], [], ""),
    ],
)
def test_a_new_feed_claims_files_named_like_its_own(names, taken, pattern):
    assert _pattern_for(names, taken) == pattern
