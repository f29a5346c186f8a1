"""Windows's job objects, which stand in for the process groups of other systems."""

import ctypes
import sys

assert sys.platform == "win32"

ACCOUNTS, LIMITS = 1, 9  # classes of information
KILL_ON_CLOSE = 0x2000
THIS_PROCESS = -1  # as a handle

_kernel = ctypes.WinDLL("kernel32")
_kernel.CreateJobObjectW.restype = ctypes.c_void_p


class Job:
    """Processes, and all that they start. They are killed when the one that made the job ends."""

    def __init__(self, process: int = THIS_PROCESS) -> None:
        self._handle = ctypes.c_void_p(_kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint64 * 18)(0, 0, KILL_ON_CLOSE)
        _kernel.SetInformationJobObject(self._handle, LIMITS, limits, ctypes.sizeof(limits))
        _kernel.AssignProcessToJobObject(self._handle, ctypes.c_void_p(process))

    def kill(self) -> None:
        _kernel.TerminateJobObject(self._handle, 1)

    def cpu_seconds(self) -> float:
        times = (ctypes.c_uint64 * 6)()  # of user and kernel first, in steps of 100 ns
        _kernel.QueryInformationJobObject(self._handle, ACCOUNTS, times, ctypes.sizeof(times), None)
        return (times[0] + times[1]) / 1e7

    def close(self) -> None:
        _kernel.CloseHandle(self._handle)
