"""One run of a program: answering its requests, and ending it when it is done or misbehaves.

The calling thread reads and answers, and so blocks on the pipes. A second thread takes the standard
error. A third watches, and frees the first by killing the program.
"""

import os
import threading
from contextlib import nullcontext, suppress
from io import BufferedReader
from typing import ClassVar, cast

from ....suites import Problem, Stop
from ...errors import how_it_ended
from .output import WIDTH, Output, is_repeated
from .process import Ending, Process, lookout, waiting_for_input
from .protocol import BLANK, NOTE, RECORD, REQUESTS, ProgramError, answer, record

LONGEST = 100_000_000  # bytes in a line
MOST_BYTES, MOST_LINES = 10_000_000, 100_000  # of its own output, between two requests
CHUNK = 16_384  # bytes
# Time is counted in ticks of the watching thread, which stand still while a job is suspended.
TICK = 0.25  # seconds
GRACE = 8  # to end, once its input or its output has
STALLED = 8  # in which it waits for us, and we for it
DEAF = 40  # in which it reads nothing of an answer

UNFLUSHED = (
    "the program waits for an answer, but no request has arrived. Begin a request on a new line "
    "with @f or @g, end it with a line break, and flush the output after it."
)


class Launch:
    running: ClassVar["Launch | None"] = None
    cpu_seconds: ClassVar[float] = 0.0  # of all the programs that this process has run

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        try:
            self._process = Process(command, environment)
        except OSError as error:
            raise _no_start(error) from None
        popen = self._process.popen
        assert popen.stdin and popen.stdout and popen.stderr
        self._input, self._requests, self._errors = popen.stdin, popen.stdout, popen.stderr
        self._output = Output()
        self._steps = 0  # requests read, and pieces of answers written
        self._printed = 0, 0, 0  # at which step, and the bytes and lines since
        self._writing = self._evaluating = self._silent = False
        self.over = False  # its input has ended, after which nothing that it does is a fault
        self._fault = ""  # for which it was killed
        self._ended = threading.Event()

    def serve(self, problem: Problem, header: bytes) -> None:
        threads = [threading.Thread(target=f, daemon=True) for f in (self._listen, self._watch)]
        Launch.running = self
        try:
            try:
                for thread in threads:
                    thread.start()
                self._converse(problem, header)
            except BaseException:
                self._process.kill()
                raise
            finally:
                ending = self._finish(threads[0])
            self._require_good(ending)
        except Exception as error:
            error.add_note(self._output.last())
            raise

    def whereabouts(self) -> str:
        """For the message of a timeout, in place of a stack."""
        if self._evaluating:
            return f"The program was waiting for the function. {self._output.last()}"
        return (
            "The program was still running. If it was waiting for an answer, flush its output "
            f"after each request. {self._output.last()}"
        )

    def _converse(self, problem: Problem, header: bytes) -> None:
        self._send(header)
        read, joint, stop = self._requests.readline, problem.joint, None
        look_for_request = lookout(self._requests.fileno())
        spare = True  # a client begins each request with a line break, which is not its output
        while (line := read(LONGEST)).endswith(b"\n"):
            if spare and line in BLANK:
                spare = False
            elif line[:3] not in REQUESTS:
                spare = spare or line.startswith((NOTE, RECORD))
                self._hear(problem, line)
            elif self.over:
                spare, stop = True, stop or _refusal(problem, line)
            else:
                spare = True
                self._steps += 1
                self._evaluating = True
                try:
                    reply = answer(problem, line)
                except Stop as refusal:
                    reply, stop = b"", refusal
                self._evaluating = False
                self._send(reply)
                # At a joint problem's last point, the constraints are still to be had for free.
                if stop or problem.final_target_hit or not (problem.remaining or joint):
                    self.over = True
                    self._input.close()
                look_for_request()
        if line:
            self._output.add(line[:WIDTH] + b"\n")
        if len(line) == LONGEST:
            self._kill(f"the program wrote a line of over {LONGEST:,} bytes.")
        self._silent = True
        if stop:
            raise stop from None

    def _hear(self, problem: Problem, line: bytes) -> None:
        """A line that gets no answer."""
        if line.startswith(NOTE):
            self._print(line.removeprefix(NOTE), shown=not is_repeated(line[:WIDTH]))
        elif line.startswith(RECORD):
            self._print(line, shown=False)  # so that an endless stream of them ends
            with suppress(ProgramError) if self.over else nullcontext():
                record(problem, line)
        else:
            self._print(line)

    def _send(self, data: bytes) -> None:
        self._writing = True
        try:
            while data:
                data = data[os.write(self._input.fileno(), data[:CHUNK]) :]
                self._steps += 1
        except OSError:
            pass  # it has ended, and its status will tell how
        self._writing = False

    def _print(self, data: bytes, shown: bool = True) -> None:
        if shown:
            self._output.add(data)
        step, size, lines = (
            self._printed if self._printed[0] == self._steps else (self._steps, 0, 0)
        )
        self._printed = step, size + len(data), lines + data.count(b"\n")
        if (size > MOST_BYTES or lines > MOST_LINES) and not self._evaluating:
            amount = f"{MOST_BYTES:,} bytes" if size > MOST_BYTES else f"{MOST_LINES:,} lines"
            self._kill(f"the program printed over {amount} of output without a request.")

    def _listen(self) -> None:
        with self._errors:
            while data := cast(BufferedReader, self._errors).read1():
                self._print(data)

    def _watch(self) -> None:
        before, still, stalled = None, 0, 0
        used: int | None = None
        while not self._ended.wait(TICK):
            now = self._steps, self._evaluating, self._silent, self.over
            before, still = now, (still + 1) * (now == before)
            if self.over or self._silent:
                if still >= GRACE:
                    self._kill("the program closed its output, and did not end.")
            elif self._writing:
                if still >= DEAF:
                    self._kill("the program does not read the answers to its requests.")
            elif still and still % 4 == 0 and not self._evaluating:
                earlier, used = used, waiting_for_input(self._process)
                stalled = stalled + 4 if still > 4 and used is not None and used == earlier else 0
                if stalled >= STALLED:
                    self._kill(UNFLUSHED)

    def _kill(self, fault: str) -> None:
        self._fault = self._fault or fault
        self._process.kill()

    def _finish(self, listener: threading.Thread) -> Ending:
        try:
            ending = self._process.wait()
        except OSError as error:
            raise _no_start(error) from None
        finally:
            self._process.kill()
            self._ended.set()
            with suppress(RuntimeError):  # Ctrl-C came before it had started
                listener.join(GRACE * TICK)
            self._input.close()
            self._requests.close()
            Launch.running = None
        Launch.cpu_seconds += ending.cpu_seconds
        return ending

    def _require_good(self, ending: Ending) -> None:
        if self.over:
            return
        if self._fault:
            raise ProgramError(self._fault)
        if ending.status:
            raise ProgramError(f"the program {how_it_ended(ending.status)}.")


def _no_start(error: OSError) -> ProgramError:
    hint = " Check the interpreter in its first line." * isinstance(error, FileNotFoundError)
    return ProgramError(f"the program could not start: {str(error.strerror).rstrip('.')}.{hint}")


def _refusal(problem: Problem, request: bytes) -> Stop | None:
    """Let the problem refuse a request that came too late, as it would a Python solver's."""
    try:
        answer(problem, request)
    except Stop as stop:
        return stop
    except ProgramError:
        pass
    return None
