"""Fits the crossed groups with GPBoost, and prints JSON. Arguments: the two CSV files, the family and its params."""

import json
import sys
import time

import gpboost
import pandas as pd

from .crossed import COVARIATES, GROUPINGS

LIKELIHOODS = {"gaussian": "gaussian", "binomial": "bernoulli_logit"}


def main(train_file: str, test_file: str, family: str, params: str) -> None:
    train, test = (pd.read_csv(file).assign(one=1.0) for file in (train_file, test_file))
    fixed, groups = ["one", *COVARIATES], list(GROUPINGS)
    started = time.perf_counter()
    model = gpboost.GPModel(group_data=train[groups], likelihood=LIKELIHOODS[family], num_parallel_threads=2)
    model.fit(y=train["y"].astype(float), X=train[fixed], params=json.loads(params))
    seconds = time.perf_counter() - started
    predictions = model.predict(group_data_pred=test[groups], X_pred=test[fixed])["mu"]
    print(json.dumps({"firstSeconds": seconds, "predictions": predictions.tolist()}))


if __name__ == "__main__":
    main(*sys.argv[1:])
