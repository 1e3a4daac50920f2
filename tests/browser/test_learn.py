import pytest


def test_a_student_follows_every_lesson(visitor):
    visitor.open("stock=southern-gulf-cod&runs=500&page=learn")

    # Sissenwine's Table 3 has 0.76 here, from 100 runs.
    assert int(visitor.text().split("average ")[1][:2]) == pytest.approx(76, abs=5)
    assert "Share of futures with each catch" in visitor.charts()
    visitor.drag("Variance", 0)
    assert "100% of MSY in years 8–25, and in 0% of futures" in visitor.text()
    visitor.type("MSY (t)", 500)
    assert visitor.data("production_catch.fan")["p50"] == pytest.approx([500] * 25)
    visitor.tick("Show Sissenwine's 36 cases")
    assert [len(row) for row in visitor.table("Mean catch at Fmsy")] == [8] * 6

    visitor.click("2. Hidden curves")
    assert "The curve is real but hidden" in visitor.text()
    visitor.type("Process error", 0.1).drag("Fishing pressure (F)", 1 / 1.2)
    assert "The curve shows" in visitor.text()
    assert min(visitor.data("masking.seen")["x"]) < 50

    visitor.click("3. Swings")
    for preset in ("Convergence", "Chaos"):
        assert visitor.click(preset).text().startswith(f"{preset}: ")
    assert min(visitor.data("bifurcations.Chaos")["x"]) == pytest.approx(2.69, abs=0.02)
    visitor.choose("Model", "Logistic").type("Harvest Y", 0.6)
    assert visitor.text().startswith("Collapse: ")

    visitor.click("4. Predators").type("Predators in future", 2)
    assert visitor.data("mortality.m_future")["y"][:4] == pytest.approx([0.26, 0.26, 0.26, 0.2])
    assert "With 2 × today's predators" in visitor.text()
    visitor.click("Use these predators in the scenario")
    assert "predation.level=2" in visitor.page.url


def test_the_papers_own_tables(visitor, tmp_path):
    visitor.open("runs=300&rule.type=target_ssb&page=options/skagen").type(
        "Settings across", "0, 2"
    )
    first_year = visitor.table("Means by year")[0]
    assert len(first_year) == 1 + 3 * 2
    lines = visitor.download("CSV", tmp_path).read_text().splitlines()
    assert float(lines[1].split(",")[1]) == pytest.approx(float(first_year[1]), abs=0.5)
    visitor.click("6. Nielsen's chances").type("In the years", 2020)
    assert "Chance of that SSB or more in 2020" in visitor.charts()
