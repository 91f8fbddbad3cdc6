from acpp_xl.reports import frames
from tests.reports.plans import plan_of, shuttle


def test_frames_have_the_same_names_and_statuses_in_spanish():
    plan = plan_of(shuttle(language="es"), "1 2")
    assert frames.summary_frame(plan)[["crews", "uncovered", "status"]].iloc[0].tolist() == [1, 2, "optimal"]
    assert frames.pairings_frame(plan)["sit_minutes"].sum() == 30
    assert frames.uncovered_frame(plan)["dep"].tolist() == ["08:40", "10:30"]
    assert frames.problems_frame(plan)["row"].tolist() == [4, 5]
    assert frames.hotels_frame(plan).empty
