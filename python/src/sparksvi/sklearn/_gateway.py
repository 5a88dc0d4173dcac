"""A JVM with no Spark, in which unpickled models infer rows. Each process that needs one starts its own."""

import os
import threading
from dataclasses import dataclass
from typing import IO, Any

from py4j.java_gateway import GatewayParameters, JavaGateway

from sparksvi._launch import start_gateway


@dataclass(frozen=True)
class _Running:
    gateway: Any
    lifeline: IO[bytes]


_running: _Running | None = None
_starting = threading.Lock()


def plain_jvm() -> Any:
    global _running
    with _starting:
        if _running is None:
            lifeline, port, secret = start_gateway()
            parameters = GatewayParameters(address="127.0.0.1", port=port, auth_token=secret)
            _running = _Running(JavaGateway(gateway_parameters=parameters), lifeline)
        return _running.gateway.jvm


def _leave_it_to_the_parent() -> None:
    global _running, _starting
    _starting = threading.Lock()
    if _running is not None:
        # Py4J would otherwise free the parent's Java objects, through the parent's socket, as the child drops them.
        _running.gateway._gateway_client.is_connected = False
        _running.lifeline.close()
        _running = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_it_to_the_parent)
