"""Runs one peer on one data set: python -m svibench.peers PEER MODEL FOLDER SECONDS."""

import importlib
import sys
from dataclasses import dataclass
from pathlib import Path

from .course import Course
from .data_sets import load


@dataclass(frozen=True)
class Peer:
    """The module is imported only in the peer's own process, so no other's thread pool is there."""

    title: str
    module: str
    function: str
    arguments: tuple[str, ...] = ()

    @property
    def has_our_models(self) -> bool:
        return self.module in ("numpyro_peer", "pyro_peer")


PEERS = {
    "tomotopy": Peer("tomotopy LDA", "topic_peers", "tomotopy_lda"),
    "bigartm": Peer("BigARTM", "artm_peer", "fit"),
    "pachinko": Peer("tomotopy pachinko", "topic_peers", "tomotopy_pachinko"),
    "nmf": Peer("scikit-learn KL NMF", "topic_peers", "sklearn_nmf"),
    "online-lda": Peer("scikit-learn online LDA", "topic_peers", "sklearn_lda"),
    "hpfrec": Peer("hpfrec", "topic_peers", "hpfrec"),
    "mllib-em": Peer("MLlib EM LDA", "topic_peers", "mllib_lda", ("em",)),
    "mllib-online": Peer("MLlib online LDA", "topic_peers", "mllib_lda", ("online",)),
    "numpyro": Peer("NumPyro, gamma guide", "numpyro_peer", "fit_gammas"),
    "numpyro-normal": Peer("NumPyro, normal guide", "numpyro_peer", "fit_normals"),
    "pyro": Peer("Pyro", "pyro_peer", "fit"),
}


def main(name: str, model: str, folder: str, seconds: str) -> None:
    peer = PEERS[name]
    driver = getattr(importlib.import_module(f"svibench.{peer.module}"), peer.function)
    driver(*peer.arguments, Course(model, *load(Path(folder)), float(seconds)))


if __name__ == "__main__":
    main(*sys.argv[1:])
