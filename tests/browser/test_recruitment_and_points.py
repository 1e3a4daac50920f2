import pytest


@pytest.mark.smoke
def test_the_kernel_the_curves_and_the_models(visitor):
    visitor.open("stock=north-sea-herring&runs=500&page=recruitment/kernel")
    assert visitor.data("cross_validation.mark")["x"] == pytest.approx([0.254], abs=0.001)
    visitor.type("Spawning stock (kt)", 150).type("Kernel sigma", 0.1)
    chances = visitor.data("chances.bars")
    assert sum(chances["y"]) == pytest.approx(1)
    assert 1975 < max(zip(chances["y"], chances["x"], strict=True))[1] < 1982  # the collapse
    assert visitor.data("cross_validation.mark")["x"] == [0.1]

    visitor.click("Hockey stick").type("K (kt)", 2000)
    *_, fitted, _, _, by_hand = visitor.table("Curves fitted to 69 year classes")
    assert by_hand[0] == "Hockey stick, set by hand"
    assert float(by_hand[4]) > float(fitted[4])

    visitor.click("Does it depend on the model?")
    rows, sources = (
        visitor.table("Risk of an SSB below 800 kt"),
        visitor.charts()["By recruitment model"],
    )
    risks, catches = (source["text"] for source in sources if len(source.get("text", ())) == 8)
    assert (risks, catches) == ([row[1] for row in rows], [row[4] for row in rows])


def test_sinclairs_reference_points(visitor):
    visitor.open("stock=southern-gulf-cod&recruitment.model=ricker&page=reference-points")
    assert "30.7 kt a year, at F 0.23 and a spawning stock of 207 kt" in visitor.text()
    assert ["Fcrash", "0.79"] in [row[:2] for row in visitor.table("Computed reference points")]

    visitor.click("Which Fmsy?").click("Bootstrap Fmsy: how sure?")
    kinds = {row[0]: row[1] for row in visitor.table("The four kinds of Fmsy")}
    assert [kinds[kind] for kind in ("Published", "Deterministic", "Bootstrap")] == [
        "",
        "0.23",
        "0.23",
    ]
    assert kinds["Stochastic"] == visitor.table("Stochastic Fmsy")[0][1]
    assert "20% risk that the true Fmsy is below 0.19" in visitor.text()

    visitor.click("Lasting catch").click("What moves them").choose(
        "Compare by", "Biology of past periods"
    )
    assert [row[3] for row in visitor.table("Reference points by")] == [
        "78.1",
        "58.0",
        "37.5",
        "30.7",
    ]
    visitor.click("1975–1979").click("Replacement")
    assert ["Fcrash", "1.33"] in [row[:2] for row in visitor.table("Replacement lines")]

    visitor.click("Which Fmsy?")
    assert float(visitor.table("Stochastic Fmsy")[0][1]) == pytest.approx(0.40, abs=0.04)
