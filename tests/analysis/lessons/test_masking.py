"""Sinclair's (1997) findings, which are all that his paper gives of the experiment."""

import numpy as np

from fishsim.analysis.lessons.masking import Masking, masking


def test_only_high_f_with_little_noise_shows_the_curve():
    def shows(error, f):
        return masking(Masking(process_error=error, f=f)).finding.startswith("The curve shows")

    assert shows(0.1, 1)
    assert not shows(0.5, 0.2)
    assert not shows(0.1, 0.2)
    assert (
        masking(Masking(process_error=0.5, f=1)).explained
        < masking(Masking(process_error=0.1, f=1)).explained
    )


def test_every_setting_meets_the_same_random_numbers():
    def deviations(error, f):
        scatter = masking(Masking(process_error=error, f=f)).scatter
        curve = 0.7891 * scatter["ssb"] * np.exp(-0.003442 * scatter["ssb"])
        return np.log(scatter["recruits"] / curve) / error

    np.testing.assert_allclose(deviations(0.1, 1), deviations(0.5, 0.2), atol=0.003)


def test_yield_is_highest_at_his_lowest_f_and_rises_with_process_error():
    calm, rough = (
        masking(Masking(process_error=e)).by_f.set_index("f")["catch"] for e in (0.1, 0.5)
    )
    assert calm[0.2] > calm[0.6] > calm[1.0]
    assert 29 < calm[0.2] < 32  # "in the order of 30,000 t"
    assert (rough > calm)[[0.2, 0.6, 1.0]].all()
