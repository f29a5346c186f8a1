"""The processor that the kernel is compiled for."""

import os
from dataclasses import dataclass
from functools import cache

import llvmlite.binding as llvm

PREFIX = "bbob_arena_"  # before a function's name in the object file


@dataclass(frozen=True)
class Processor:
    system: str
    name: str
    features: str

    @property
    def lanes(self) -> int:
        """The points computed at once: two vector registers, so that one need not wait."""
        return 16 if "+avx512f" in self.features.split(",") else 8

    def machine(self) -> llvm.TargetMachine:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        target = llvm.Target.from_triple(self.system)
        # As in Numba: LLVM's loader takes static code on x86, and needs relative code on POWER.
        reloc = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
        return target.create_target_machine(self.name, self.features, reloc=reloc, jit=True)


@cache
def processor() -> Processor:
    """This one, unless Numba's variables NUMBA_CPU_NAME and NUMBA_CPU_FEATURES name another."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if name else _own_features()
    return Processor(llvm.get_process_triple(), name or llvm.get_host_cpu_name(), features)


def _own_features() -> str:
    try:
        return llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # on some systems LLVM cannot tell, and goes by the name
        return ""
