"""Every use of Numba's private interfaces. Any of these functions may fail on a release that is not tested,
and `dispatch` then falls back to plain Numba. So nothing private is imported until it is used.

They give faster code, and machine code as bytes. Numba's own cache wants a folder that it can write even to
read from it, fails on a damaged file, and does not notice a change to a function in another file.
"""

import ctypes
import pickle
from typing import Any

# Kernels allocate nothing, so they do without reference counts, which would dominate their inner loops.
KERNEL_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}
CALLEE_OPTIONS = KERNEL_OPTIONS | {"no_cpython_wrapper": True}


def ignore_constants(dispatcher: Any) -> None:
    """Numba would compile the function anew for each constant that it is called with."""
    from numba.core.types import unliteral

    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(unliteral, types)), named)


def target() -> str:
    """The system and the processor that code is compiled for."""
    from numba.core.registry import cpu_target

    return repr(cpu_target.target_context.codegen().magic_tuple())


def export_code(dispatcher: Any) -> bytes:
    from numba.core import serialize

    (result,) = dispatcher.overloads.values()
    return bytes(serialize.dumps(result._reduce()))


def import_code(dispatcher: Any, code: bytes) -> None:
    from numba.core.compiler import CompileResult
    from numba.core.compiler_lock import global_compiler_lock

    with global_compiler_lock:
        result = CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(code))
        # Other kernels may call this one.
        dispatcher.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])
        dispatcher.add_overload(result)


class LateLink:
    """Lets kernels call a function whose machine code is loaded later, or never. They read its address from
    a symbol, so their own code does not depend on it."""

    def __init__(self, name: str, argument_types: tuple[Any, ...], return_type: Any) -> None:
        from llvmlite import binding

        self._symbol = f"freightfront.{name}"
        self._signature = return_type(*argument_types)
        self._address = ctypes.c_void_p()
        binding.add_symbol(self._symbol, ctypes.addressof(self._address))

    def point_to(self, dispatcher: Any) -> None:
        (result,) = dispatcher.overloads.values()
        if result.signature != self._signature:
            raise TypeError(f"{self._symbol} is compiled as {result.signature}")
        self._address.value = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)

    def caller(self) -> Any:
        """What stands for the function in other kernels."""
        from numba.core.types import StarArgTuple
        from numba.extending import intrinsic

        def call(_: Any, *arguments: Any) -> Any:
            return self._signature.return_type(StarArgTuple.from_types(arguments)), self._write_call

        return intrinsic(call)

    def _write_call(self, context: Any, builder: Any, given: Any, values: Any) -> Any:
        from numba.core import cgutils

        returned, wanted = self._signature.return_type, self._signature.args
        arguments = zip(cgutils.unpack_tuple(builder, values[0]), given.args[0], wanted, strict=True)
        cast = [context.cast(builder, *argument) for argument in arguments]
        pointer = context.call_conv.get_function_type(returned, wanted).as_pointer()
        symbol = builder.module.globals.get(self._symbol)
        function = builder.load(symbol or cgutils.add_global_variable(builder.module, pointer, self._symbol))
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, function)):
            context.call_conv.return_user_exc(builder, RuntimeError, (f"{self._symbol} is not loaded",))
        status, result = context.call_conv.call_function(builder, function, returned, wanted, cast)
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return result
