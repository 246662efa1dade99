"""The plugin's end of go-plugin's handshake."""

from __future__ import annotations

import faulthandler
import hmac
import inspect
import os
import sys
import threading
import traceback
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Callable, NoReturn

from .component import Component, SettingError

PROTOCOL_VERSION = 1
_MAX_MESSAGE_BYTES = 1 << 30


def serve(*components: type[Component]) -> NoReturn:
    """Offer the classes to the regbid that started this script.

    It ends the process when regbid has finished. What the plugin prints is
    shown only with an error.
    """
    _check_offer(components)
    if os.environ.get("REGBID_PLUGIN_COOKIE") != "regulation-reserve":
        sys.exit("This is a plugin, which regbid starts. To test it, run: "
                 f"regbid plugin check {sys.argv[0]}")
    faulthandler.enable(all_threads=False)
    finished = threading.Event()
    try:
        server = _new_server(components, finished)
    except ImportError as error:
        sys.exit(f"{sys.executable}: {error}. Install grpcio and protobuf for "
                 "this Python (on Debian, python3-grpcio for /usr/bin/python3)"
                 ", or name another in the script's first line.")
    network, address = _listen(server)
    server.start()
    os.write(1, os.fsencode(
        f"1|{PROTOCOL_VERSION}|{network}|{address}|grpc\n"))
    threading.Thread(target=_watch_host, args=[finished], daemon=True).start()
    finished.wait()
    # A normal exit would wait for calls that are still running.
    os._exit(0)


def _check_offer(components: tuple[type[Component], ...]) -> None:
    for c in components:
        if not (isinstance(c, type) and hasattr(c, "kind")):
            sys.exit(f"serve takes classes derived from SignalModel, "
                     f"Distribution, Appliance, Dispatched or Solver, "
                     f"not {c!r}")
        if inspect.isabstract(c):
            missing = sorted(getattr(c, "__abstractmethods__"))
            sys.exit(f"{c.__name__} must define {', '.join(missing)}")


def _watch_host(finished: threading.Event) -> None:
    """Wait on standard input, a pipe that closes however the host ends."""
    while os.read(0, 1024):
        pass
    finished.set()


def _new_server(components: tuple[type[Component], ...],
                finished: threading.Event) -> Any:
    # Imported late, so that a model can be tested without gRPC.
    import grpc
    from . import plugin_pb2 as pb
    from ._service import Service

    service, described = Service(components), pb.DESCRIPTOR.services_by_name
    calls = {
        method.name: grpc.unary_unary_rpc_method_handler(
            _reporting(getattr(service, method.name), grpc.StatusCode.UNKNOWN),
            getattr(pb, method.input_type.name).FromString,
            getattr(pb, method.output_type.name).SerializeToString)
        for method in described["Plugin"].methods}

    def shut_down(request: bytes, context: Any) -> bytes:
        finished.set()
        return b""

    def refuse(requests: Any, context: Any) -> None:
        context.abort(grpc.StatusCode.UNAUTHENTICATED,
                      "only the regbid that started this plugin may call it")

    # As a stream's handler, it reads nothing of a stranger's request.
    gate = _Gate(os.environ.pop("REGBID_HOST_TOKEN", ""),
                 grpc.stream_unary_rpc_method_handler(refuse))
    return grpc.server(
        ThreadPoolExecutor(max_workers=32),
        interceptors=[gate],
        handlers=[
            grpc.method_handlers_generic_handler(
                described["Plugin"].full_name, calls),
            grpc.method_handlers_generic_handler("plugin.GRPCController", {
                "Shutdown": grpc.unary_unary_rpc_method_handler(shut_down)})],
        options=[("grpc.max_receive_message_length", _MAX_MESSAGE_BYTES),
                 ("grpc.max_send_message_length", _MAX_MESSAGE_BYTES)])


class _Gate:
    """A gRPC interceptor that admits only calls with the host's token."""

    def __init__(self, token: str, refusal: Any) -> None:
        self._token, self._refusal = token.encode(), refusal

    def intercept_service(self, admit: Callable[[Any], Any], call: Any) -> Any:
        given = dict(call.invocation_metadata).get("regbid-token", "")
        # An early regbid gives no token.
        if not self._token or hmac.compare_digest(
                given.encode(errors="replace"), self._token):
            return admit(call)
        return self._refusal


def _listen(server: Any) -> tuple[str, str]:
    if os.name == "nt" or "PLUGIN_UNIX_SOCKET_DIR" not in os.environ:
        return "tcp", f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    path = os.path.join(os.environ["PLUGIN_UNIX_SOCKET_DIR"], "socket")
    server.add_insecure_port(f"unix:{path}")
    return "unix", path


def _reporting(call: Callable[[Any], Any],
               code: Any) -> Callable[[Any, Any], Any]:
    """Turn an exception into a status that the host can take apart."""

    def handle(request: Any, context: Any) -> Any:
        try:
            return call(request)
        except SettingError as error:
            context.set_trailing_metadata([
                ("regbid-setting-bin", error.name.encode()),
                ("regbid-problem-bin", error.problem.encode())])
            message = str(error)
        except BaseException as error:  # sys.exit would leave the call hanging
            _print_trace(error)
            message = f"{type(error).__name__}: {error}"
        context.abort(code, message[:1000].encode(errors="replace").decode())

    return handle


def _print_trace(error: BaseException) -> None:
    """Leave out the SDK's frames, as the host shows only the last lines."""
    frames = traceback.extract_tb(error.__traceback__)
    sdk = os.path.dirname(__file__)
    own = [f for f in frames if os.path.dirname(f.filename) != sdk]
    lines = traceback.format_list(own or frames[-1:])
    lines += traceback.format_exception_only(type(error), error)
    sys.stderr.write("".join(lines))
