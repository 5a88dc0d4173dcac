"""Holds the package to each release's fixtures, which tools/record_release.py wrote."""

import pickle
import pkgutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

pytestmark = [
    pytest.mark.classic,
    pytest.mark.short,
    pytest.mark.parametrize("release", sorted(Path(__file__).with_name("released").iterdir()), ids=lambda at: at.name),
]


def test_every_promised_name_exists(release):
    for line in (release / "names.txt").read_text().splitlines():
        pkgutil.resolve_name(line.removeprefix("python "))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.InconsistentVersionWarning")
def test_a_pickle_opens_whole(spark, release):
    records = pickle.loads((release / "estimators.pickle").read_bytes())

    assert len(records) == 2
    for record in records:
        estimator, rows = record["estimator"], pd.DataFrame(record["rows"])
        np.testing.assert_array_equal(estimator.to_spark().weightMeans().toArray(), estimator.components_)
        assert estimator.to_spark().summary == estimator.summary_
        assert estimator.to_spark().vocabulary == list(estimator.feature_names_in_) == list(rows.columns)
        # Inference may improve, and its draws differ with the processor.
        assert np.corrcoef(estimator.reconstruct(rows).ravel(), record["predictions"].ravel())[0, 1] > 0.98
