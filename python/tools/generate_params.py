"""Writes src/sparksvi/ml/_generated.py from the Params of the Java stages.

    python tools/generate_params.py

It reads the jar of the installed package, and formats its output with ruff.
"""

import json
import subprocess
import sys
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sparksvi import _library, spark_session

TARGET = Path(__file__).resolve().parents[1] / "src/sparksvi/ml/_generated.py"
DEF, BETA_GAMMA, VAE = ESTIMATORS = ("SparseGammaDEF", "BetaGammaFactorization", "VariationalAutoencoder")
TEXT, EVENTS = VECTORIZERS = ("TextVectorizer", "EventVectorizer")
EVALUATOR = "HeldOutEvaluator"
BAYESIAN = "BayesianEstimator"
CUSTOM = "CustomEstimator"
MIXED = "MixedModel"

# This Param also takes a function, which it traces.
MODEL = "modelSpec"

# Each Java class of Param has a Python type and a converter.
TYPES = {
    "Param": ("str", "toString"),
    "BooleanParam": ("bool", "toBoolean"),
    "IntParam": ("int", "toInt"),
    "LongParam": ("int", "toInt"),
    "DoubleParam": ("float", "toFloat"),
    "IntArrayParam": ("list[int]", "toListInt"),
}

HEADER = '''"""The Java stages' Params. tools/generate_params.py writes this file, so do not edit it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar

from pyspark import keyword_only
from pyspark.ml.param import Param, Params, TypeConverters
from typing_extensions import Self

from sparksvi.ml._stage import Stage
from sparksvi.model._tracing import Row, as_json
'''


@dataclass(frozen=True, order=True)
class JavaParam:
    name: str
    doc: str
    kind: str
    models_set_it: bool

    @property
    def type(self) -> str:
        return TYPES[self.kind][0]

    @property
    def argument_type(self) -> str:
        return "Callable[[Row], object] | str" if self.name == MODEL else self.type.replace("list", "Sequence")

    @property
    def title(self) -> str:
        return self.name[0].upper() + self.name[1:]

    def declaration(self) -> str:
        pieces = " ".join(map(repr, textwrap.wrap(self.doc, 100, drop_whitespace=False)))
        converter = "as_json" if self.name == MODEL else f"TypeConverters.{TYPES[self.kind][1]}"
        return f"{self.name}: Param[{self.type}] = Param(Params._dummy(), {self.name!r}, {pieces}, {converter})\n"

    def getter(self) -> str:
        return (
            f"def get{self.title}(self) -> {self.type}:\n"
            f'    """Gets {self.name}, or its default."""\n'
            f"    return self.getOrDefault(self.{self.name})\n"
        )

    def setter(self) -> str:
        doc = "\n    ".join(textwrap.wrap(f"Sets {self.name}: {self.doc}.", 104))
        return (
            f"def set{self.title}(self, value: {self.argument_type}) -> Self:\n"
            f'    """{doc}"""\n'
            f"    return self._set({self.name}=value)\n"
        )


@dataclass(frozen=True)
class JavaStage:
    params: frozenset[JavaParam]
    defaults: dict[str, Any]

    @classmethod
    def named(cls, name: str) -> "JavaStage":
        stage = _library.java_class(f"ml.{name}")()
        fitted = {EVALUATOR: name, MIXED: f"Fitted{name}"}.get(name, f"{name.removesuffix('Estimator')}Model")
        model = _library.java_class(f"ml.{fitted}")()
        methods = {method.getName().lower() for method in model.getClass().getMethods()}
        params = frozenset(
            JavaParam(each.name(), each.doc(), each.getClass().getSimpleName(), f"set{each.name().lower()}" in methods)
            for each in stage.params()
            if each.name() != "rowModel"  # It holds Java code.
        )
        metadata = json.loads(_library.java_class("internal.python.PythonParams").read(stage))
        return cls(params, metadata["defaultParamMap"])

    def keywords(self) -> Iterator[str]:
        """Only the arguments that are passed count as set, so these defaults are for the reader."""
        arguments = ", ".join(
            f"{param.name}: {param.argument_type} | None = {_immutable(self.defaults.get(param.name))!r}"
            for param in sorted(self.params)
        )
        yield (
            f"@keyword_only\ndef __init__(self, *, {arguments}) -> None:\n"
            "    super().__init__()\n    self._update(self._input_kwargs)\n"
        )
        yield (
            f"@keyword_only\ndef setParams(self, *, {arguments}) -> Self:\n"
            '    """Sets the Params that are passed. None gives one its default again."""\n'
            "    return self._update(self._input_kwargs)\n"
        )


def _immutable(default: Any) -> Any:
    return tuple(default) if isinstance(default, list) else default


def python_class(name: str, bases: Iterable[str], members: Iterable[str]) -> str:
    return f"class {name}({', '.join(bases)}):\n" + textwrap.indent("".join(members) or "pass\n", "    ")


def params_class(name: str, base: str, params: Iterable[JavaParam], *first: str) -> str:
    """What an estimator and its model both have."""
    ordered = sorted(params)
    members = [*first, *(param.declaration() for param in ordered), *(param.getter() for param in ordered)]
    return python_class(f"{name}Params", [base], members + [each.setter() for each in ordered if each.models_set_it])


def fit_setters(params: Iterable[JavaParam]) -> list[str]:
    return [param.setter() for param in sorted(params) if not param.models_set_it]


def source() -> str:
    stages = {name: JavaStage.named(name) for name in (*ESTIMATORS, CUSTOM, *VECTORIZERS, EVALUATOR, BAYESIAN, MIXED)}
    factor = stages[DEF].params & stages[BETA_GAMMA].params
    shared = factor & stages[VAE].params
    reading = stages[TEXT].params & stages[EVENTS].params
    parts = [
        HEADER,
        params_class("Shared", "Stage", shared),
        python_class("SharedSetters", ["SharedParams"], fit_setters(shared)),
        params_class("Factor", "SharedParams", factor - shared),
        python_class("FactorSetters", ["FactorParams", "SharedSetters"], fit_setters(factor - shared)),
        params_class("Vectorizer", "Stage", reading),
        python_class("VectorizerSetters", ["VectorizerParams"], fit_setters(reading)),
    ]
    families = {DEF: ("Factor", factor), BETA_GAMMA: ("Factor", factor), VAE: ("Shared", shared)}
    families[CUSTOM] = ("Shared", shared)
    families |= dict.fromkeys(VECTORIZERS, ("Vectorizer", reading))
    for name, stage in stages.items():
        family, inherited = families.get(name, ("", frozenset()))
        own = stage.params - inherited
        defaults = f"_DEFAULTS: ClassVar[Mapping[str, Any]] = {stage.defaults!r}\n"
        parts.append(params_class(name, f"{family}Params" if family else "Stage", own, defaults))
        bases = [f"{name}Params", *([f"{family}Setters"] if family else [])]
        parts.append(python_class(f"{name}Keywords", bases, [*stage.keywords(), *fit_setters(own)]))
    return "\n".join(parts)


if __name__ == "__main__":
    spark_session("local[1]")
    TARGET.write_text(source())
    subprocess.run([sys.executable, "-m", "ruff", "format", TARGET], check=True)
