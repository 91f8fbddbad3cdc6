import pytest

from tests.reading.inputs import HEADER, OUT_AND_BACK, TWO_FLEETS, read, sheet, warnings_of


@pytest.mark.parametrize(
    ("rows", "settings", "right"),
    [
        (OUT_AND_BACK, {"bases": "BOG, MLZ"}, "No leg touches the base MLZ. Did you mean MZL?"),
        (
            OUT_AND_BACK,
            {"crews_available": "BGO 3"},
            "Crews available names BGO, which is not a base. Did you mean BOG?",
        ),
        (
            TWO_FLEETS,
            {"fleet.D30.max_landings": 4},
            "There are rules for fleet D30, which no leg has. Did you mean D300?",
        ),
        (OUT_AND_BACK, {"max_aircraft_changes": 0}, "no leg has a Tail"),
        (OUT_AND_BACK, {"max_flight_time": "7.30"}, 'Max flight time "7.30" was read as 7:18.'),
        (OUT_AND_BACK, {"report_domestic": 1}, "was read as 0:01"),
        ((*OUT_AND_BACK, "3,BOH,MZL,09:00,09:50", "4,MZL,BOG,10:20,11:10"), {}, "row 4: BOH is one letter off BOG"),
        ((*OUT_AND_BACK, "3,BOG,MZL,09:00,09:50", "4,MLZ,BOG,10:20,11:10"), {}, "row 5: MLZ is one letter off MZL"),
        ((f"{HEADER},Flight time", "1,BOG,MZL,06:00,08:00,2 min"), {}, "flight time of only 0:02"),
    ],
)
def test_warnings(rows, settings, right):
    (warning,) = warnings_of(read(*rows, **settings))
    assert right in warning


def test_two_real_airports_one_letter_apart_are_left_alone():
    assert read(*OUT_AND_BACK, "3,BOG,MZT,09:00,09:50", "4,MZT,BOG,10:20,11:10").warnings == ()


def test_the_airports_sheet_shows_a_slip_that_is_made_both_ways():
    airports = sheet("Airports", "Airport", "BOG", "MZI")
    assert "Did you mean MZI?" in warnings_of(read(*OUT_AND_BACK, sheets=[airports]))[0]


def test_a_date_far_from_the_rest():
    rows = [f"{n},BOG,BOG,06:00,07:00,{year}-03-16" for n, year in enumerate((2026, 2026, 2062))]
    assert warnings_of(read(f"{HEADER},Date", *rows))[0].startswith("Legs!F4: 2062-03-16 is far from the other dates")


def test_a_flood_of_warnings_is_cut_short():
    warnings = warnings_of(read(*OUT_AND_BACK, *[f"This is remark {n}" for n in range(50)]))
    assert (len(warnings), warnings[-1]) == (11, "There are 40 more warnings like the last.")


@pytest.mark.parametrize(
    ("header", "marked", "plain", "right"),
    [
        ("Observaciones", "CANCELADO por clima", "No cancelado", "If it does not fly"),
        ("Remarks", "CNL", "OK", "If it does not fly"),
        ("Alternate", "cancelled", "CNX", "If it does not fly"),
        ("Stops", "1", "0", "one landing"),
        ("Escalas", "PEI", "Directo", "one landing"),
        ("Via", "PEI", "-", "one landing"),
    ],
)
def test_an_own_column_that_says_more_than_was_read(header, marked, plain, right):
    schedule = read(*map(",".join, zip(OUT_AND_BACK, (header, plain, marked), strict=True)))
    (warning,) = warnings_of(schedule)
    assert warning.startswith(f'Legs, row 3: Flight 2 has "{marked}" under "{header}"')
    assert (right in warning, len(schedule.legs)) == (True, 2)


def test_stops_that_landings_count_need_no_warning():
    assert read(f"{HEADER},Via,Landings", "1,BOG,BOG,06:00,08:00,PEI,2").warnings == ()


@pytest.mark.parametrize(
    ("other", "right"),
    [
        (
            sheet("Manual plan", "Crew,Flight,Lok,Notes", "A,1,yes,early", "A,2"),
            'Manual plan!C1: Column C ("Lok") was not read. If it is Lock,',
        ),
        (sheet("Airports", "Airport,Groud time", "BOG,40"), "If it is Ground time,"),
        (sheet("Airports", "Airport,Country", "MZL,CO"), "row 2: The Airports sheet has no Country for BOG,"),
        (sheet("Rule", "max_landings,2"), "Rule: This sheet was not read. If it is the Rules sheet,"),
        (sheet("Manual", "Crew,Flight", "A,1"), "If it is the Manual plan sheet,"),
    ],
)
def test_what_another_sheet_nearly_says(other, right):
    (warning,) = warnings_of(read(*OUT_AND_BACK, sheets=[other]))
    assert right in warning


def test_an_airports_turnaround_is_its_ground_time():
    schedule = read(*OUT_AND_BACK, sheets=[sheet("Airports", "Airport,Turnaround", "MZL,25")])
    assert ([leg.ground_minutes for leg in schedule.legs], schedule.warnings) == ([25, 20], ())


def test_a_country_by_code_and_by_name():
    (warning,) = warnings_of(
        read(*OUT_AND_BACK, sheets=[sheet("Airports", "Airport,Country", "BOG,CO", "MZL,Colombia")])
    )
    assert 'both "CO" and "Colombia"' in warning


def test_a_mistyped_fleet():
    rows = ("1,BOG,MZL,06:05,06:55,AT42", "2,MZL,BOG,07:20,08:10,AT42", "3,BOG,MZL,09:05,09:55,AT24")
    (warning,) = warnings_of(read(f"{HEADER},Fleet", *rows))
    assert warning == "Legs, row 4: Only this row has the fleet AT24, so it is planned on its own. Did you mean AT42?"
