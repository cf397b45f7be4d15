"""Wrong and awkward use ends in an ordinary exception, or works."""

import io
import itertools
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import part21
from part21 import state


def nested(depth, wrap=lambda inner: [inner]):
    value = 1
    for _ in range(depth):
        value = wrap(value)
    return value


def test_odd_arguments_everywhere(cabin):
    """PanicException is no Exception, so it would get through."""
    removed, other = cabin[75], part21.open(b"#1=A(#2);")
    cabin.remove(removed)
    odd = [None, -1, 2**64, 10**5000, float("nan"), "", "\ud800", "a\0", "é" * 300, b"\xff", {}]
    odd += [
        [("A", 1)],
        [(1, ())],
        [None],
        object(),
        removed,
        other,
        other[1],
        other[1][0],
        cabin[20],
    ]
    wall = cabin[20]
    one = [part21.open, part21.stream, part21.check, part21.merge, part21.Model, state.entities]
    one += [
        getattr(cabin, name)
        for name in dir(cabin)
        if callable(getattr(cabin, name))
        and (name in ("__getitem__", "__contains__") or not name.startswith("_"))
    ]
    one += [wall.is_a, wall.__getitem__, wall.__eq__, lambda it: state.import_sheets(states=it)]
    two = [part21.diff, cabin.add, cabin.table, wall.__setitem__, wall.__setattr__, state.history]
    two += [cabin.header.__setattr__, lambda a, b: part21.open(b"#1=A();", schema=a, encoding=b)]
    calls = [(call, (it,)) for call in one for it in odd]
    calls += [(call, pair) for call in two for pair in itertools.product(odd, repeat=2)]
    for call, arguments in calls:
        try:
            call(*arguments)
        except (TypeError, ValueError, LookupError, AttributeError, ReferenceError, OSError):
            pass
    assert len(part21.open(bytes(cabin))) == len(cabin)


def test_values_without_end():
    model, itself = part21.open(b"#1=A(1);"), []
    itself += [itself, itself]

    class Endless:
        def tolist(self):
            return self

    typed = nested(100_000, lambda inner: part21.Typed("A", inner))
    for value in itself, nested(100_000), nested(65), typed, Endless():
        with pytest.raises(ValueError, match="deep"):
            model[1][0] = value
    with pytest.raises(ValueError, match="1 GiB"):
        model[1][0] = nested(40, lambda inner: [inner, inner])
    model[1][0] = nested(60)
    assert len(part21.open(bytes(model))) == 1


def test_an_instance_of_another_model(cabin):
    other = part21.open("fixtures/models/cabin.ifc")
    for use in cabin.remove, cabin.referrers, cabin.extract, lambda it: cabin.add("A", [it]):
        with pytest.raises(ValueError, match="another model"):
            use(other[20])


def test_editing_while_iterating(cabin):
    ids, seen = [it.id for it in cabin], []
    for instance in cabin:
        seen.append(instance.id)
        cabin.add("IfcMaterial", "Oak")
        if instance.id == 1:
            cabin.remove(cabin[2])
    assert seen == [id for id in ids if id != 2]


def test_a_value_that_edits_while_it_is_converted(cabin):
    class Remover:
        def tolist(self):
            cabin.remove(cabin[6])
            return [1.0]

    with pytest.raises(ReferenceError):
        cabin[6].Coordinates = Remover()


def test_a_file_object_that_edits_while_it_is_written(cabin):
    class Meddler(io.BytesIO):
        def write(self, data):
            cabin[20].Name = "changed"
            return super().write(data)

    before, file = bytes(cabin), Meddler()
    cabin.save(file)
    assert file.getvalue() == before and cabin[20].Name == "changed"


def test_a_file_object_that_reads_its_own_stream(large):
    class Meddler(io.BytesIO):
        instances = None

        def read(self, size):
            if self.instances:
                next(self.instances)
            return super().read(size)

    file = Meddler(large)
    file.instances = part21.stream(file)
    with pytest.raises(ValueError, match="already being read"):
        list(file.instances)


@pytest.mark.parametrize("error", [KeyboardInterrupt, InterruptedError, EOFError])
@pytest.mark.parametrize("after", [0, 1 << 20])
def test_what_a_file_object_raises_gets_through(large, error, after):
    class Failing(io.BytesIO):
        def read(self, size=-1):
            if size < 0 or self.tell() >= after:
                raise error
            return super().read(size)

    for read in part21.open, part21.stream:
        with pytest.raises(error):
            list(read(Failing(large)))


def test_threads_share_a_model(cabin):
    """A save must be of one moment: both names are always changed in the same order."""

    def edit():
        for step in range(400):
            cabin[20].Name = cabin[30].Name = f"{step:04}"
            cabin.remove(cabin.add("IfcGroup", "0" * 22, cabin[20]))
            time.sleep(0)

    def read():
        while not editing.done():
            saved = part21.open(bytes(cabin))
            assert int(saved[20].Name) - int(saved[30].Name) in (0, 1)
            assert len(cabin.minify()) > 50 and cabin.referrers(cabin[20])
            assert not part21.diff(saved, saved)

    cabin[20].Name = cabin[30].Name = "0000"
    with ThreadPoolExecutor() as pool:
        editing = pool.submit(edit)
        for job in [editing, pool.submit(read), pool.submit(read)]:
            job.result(timeout=120)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_opening_and_saving_release_the_gil():
    """Each end of a pipe waits for the other, so with the GIL held this would never end."""
    script = """
import os, threading, part21
os.mkfifo("pipe")
threading.Thread(target=part21.open(b"#1=A();").save, args=["pipe"]).start()
print(len(part21.open("pipe")))
"""
    assert subprocess.check_output([sys.executable, "-c", script], timeout=60) == b"1\n"


def work(data):
    model = part21.open(data)
    model.save(io.BytesIO(), canonical=True)
    assert not part21.diff(model, model) and len(model.minify()) == len(model)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_fork_after_threads_have_started(large):
    work(large)
    child = multiprocessing.get_context("fork").Process(target=work, args=[large], daemon=True)
    child.start()
    child.join(120)
    assert child.exitcode == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c(large):
    """A timer's signal stands in for it, since no thread can send one while the GIL is held."""
    model, long = part21.open(large), [[1.0]] * 10_000_000

    def repeat(job):
        signal.setitimer(signal.ITIMER_REAL, 0.02)
        while True:
            job()

    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    for job in model.minify, lambda: list(part21.stream(large)), lambda: model.add("A", long):
        with pytest.raises(KeyboardInterrupt):
            repeat(job)
    signal.signal(signal.SIGALRM, before)
    assert bytes(model) == large
