"""A OneDrive or SharePoint address becomes its local file, by a registry made of dicts."""

from pathlib import Path

import pytest

from acpp_xl import api
from acpp_xl.addin.setup import windows
from acpp_xl.addin.setup.onedrive import local_path
from acpp_xl.model.problems import InputError
from tests.addin.desk import week

MINE = "https://air-my.sharepoint.com/personal/ana_air_co/Documents"
TEAM = "https://air.sharepoint.com/sites/Ops/Shared Documents"
SALES = "https://air.sharepoint.com/sites/Sales/Shared Documents"
SYNCED = {
    "OneDrive": {"urlnamespace": "https://d.docs.live.net", "cid": "AB12"},
    "OneDrive - Air": {"urlnamespace": f"{MINE}/"},
    "Air/Ops - Documents": {"urlnamespace": f"{TEAM.replace(' ', '%20')}/"},
    "Air/Ops - Crews": {"urlnamespace": f"{TEAM}/"},
    "Air/Sales - Fares": {"urlnamespace": f"{SALES}/", "isfolderscope": "1"},
    "Air/Renamed": {"urlnamespace": f"{SALES}/", "fullremotepath": f"{SALES}/Plans/2027"},
}


@pytest.fixture(autouse=True)
def synced(tmp_path, monkeypatch):
    for folder in (*SYNCED, "OneDrive - Air/Año #1", "OneDrive - Air/50%25"):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.setattr(windows, "user_subkeys", lambda key: list(SYNCED))
    monkeypatch.setattr(windows, "user_settings", lambda key: {**SYNCED[key], "mountpoint": str(tmp_path / key)})


@pytest.mark.parametrize("given_as", [str, Path])
@pytest.mark.parametrize(
    ("address", "local"),
    [
        ("https://d.docs.live.net/ab12/a.xlsx", "OneDrive/a.xlsx"),
        (f"{MINE.upper()}/Año #1/a.xlsx", "OneDrive - Air/Año #1/a.xlsx"),
        (f"{MINE}/A%C3%B1o%20%231/a%20b.xlsx?web=1", "OneDrive - Air/Año #1/a b.xlsx"),
        (f"{MINE}/50%25/a.xlsx", "OneDrive - Air/50%25/a.xlsx"),
        (f"{TEAM}/a.xlsx", "Air/Ops - Documents/a.xlsx"),
        (f"{TEAM}/General/Crews/a.xlsx", "Air/Ops - Crews/a.xlsx"),
        (f"{SALES}/Fares/a.xlsx", "Air/Sales - Fares/a.xlsx"),
        (f"{SALES}/Plans/2027/a.xlsx", "Air/Renamed/a.xlsx"),
    ],
)
def test_an_address_becomes_its_local_file(tmp_path, address, local, given_as):
    assert local_path(given_as(address)) == tmp_path / local


@pytest.mark.parametrize(
    "address",
    [
        "https://d.docs.live.net/someone else/a.xlsx",
        f"{MINE}2/a.xlsx",
        f"{MINE}/Not synced/a.xlsx",
        f"{MINE}/../a.xlsx",
        f"{SALES}/a.xlsx",
    ],
)
def test_an_address_with_no_local_folder_is_refused(address):
    with pytest.raises(InputError) as refusal:
        local_path(address)
    assert refusal.value.problems[0].say("en").startswith(f"{address} is on the web")


@pytest.mark.long
def test_the_dialogs_of_buttons_take_addresses(desk, tmp_path):
    book = desk.book(week())
    book.press("optimize")
    assert book.press("export_hand_off", f"{MINE}/out.xlsx")[-1].startswith("Saved")
    assert (tmp_path / "OneDrive - Air/out.csv").exists()
    api.write_template(tmp_path / "OneDrive/legs.xlsx", week())
    assert book.press("import_schedule", "https://d.docs.live.net/ab12/legs.xlsx") == []
    assert "0012" in desk.newest.text("Legs")
    assert "is on the web" in book.press("import_schedule", f"{SALES}/a.xlsx")[0]
