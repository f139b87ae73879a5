"""The groundwater study's bow-ties."""

import pytest

from riskcore.methods.bowtie.model import BowTie
from riskcore.store.folders import APP_FOLDER
from riskcore.store.samples import samples
from tests.methods.test_bowtie import likelihoods


def test_the_groundwater_study(analyze):
    folder = APP_FOLDER / "sample_data" / "groundwater"
    road = analyze(folder, "--samples", 50_000, "--seed", 1)
    assert road["top"]["probability"] == pytest.approx(8.38859e-9, rel=1e-6, abs=0)
    assert 1e-30 < road["uncertainty"]["p50"] < 1e-26
    tank = analyze(folder, "--top", "STORAGE", "--given", "TL=true")
    assert tank["top"]["probability"] == pytest.approx(1.19974e-12, rel=5e-6, abs=0)
    assert tank["outcomes"]["TL"]["probability"] / tank["top"]["probability"] == pytest.approx(0.05)
    assert tank["outcomes"]["TL"]["consequence"] == pytest.approx(19_500 / 20 * 0.65 * 0.2)
    assert tank["events"]["B04"]["posterior"] == pytest.approx(1)
    bowtie = BowTie(samples()["sample-groundwater"])
    assert sum(likelihoods(bowtie).values()) == pytest.approx(
        8.38859e-9 + 1.19974e-12, rel=1e-6, abs=0
    )
