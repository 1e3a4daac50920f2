import pytest

from fishsim import Scenario, load_stock, project
from fishsim.analysis.lessons.predators import Predators, with_predators

COD = Scenario(load_stock("southern-gulf-cod"), runs=100)


def test_only_the_predators_part_of_m_follows_them():
    found = with_predators(COD, Predators(level=2, share=0.25, ages=1))
    assert found.mortality["m1"][:2].tolist() == pytest.approx([0.15, 0.2])
    assert found.mortality["m_future"][:2].tolist() == pytest.approx([0.25, 0.2])
    assert found.outlook.fans["ssb"]["mean"] == pytest.approx(
        project(COD.replace(found.changes)).ssb.mean(axis=1)
    )


@pytest.mark.parametrize("source", ["status_quo", "random"])
def test_todays_predators_change_nothing(source):
    scenario = COD.replace({"biology.source": source})
    found = with_predators(scenario, Predators(level=1, share=0.99, ages=200))
    assert found.outlook.fans["ssb"]["mean"] == pytest.approx(project(scenario).ssb.mean(axis=1))
    assert found.finding.count("(0%)") == 2
