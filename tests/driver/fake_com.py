"""Enough of Windows and COM for the released Kinect v2 bindings to run their own Python on a fake Kinect."""

import _ctypes
import codecs
import ctypes
import ctypes.wintypes
import sys
from contextlib import contextmanager
from types import ModuleType, SimpleNamespace

import pytest

from tests.driver.fake_kinect20 import ComError, Kinect, Object, view

_E_FAIL = -0x7FFFBFFB


class _Library:
    """Functions that take `argtypes`, as a DLL's do."""

    def __init__(self, source):
        self._source = source

    def __getattr__(self, name):
        return lambda *arguments: getattr(self._source, name)(*arguments)


@contextmanager
def _windows(package, kinect, get_sensor):
    libraries = {"kinect20": _Library(SimpleNamespace(GetDefaultKinectSensor=get_sensor))}
    libraries |= {"kernel32": _Library(kinect), "oleaut32": _Library(None)}

    def forget():
        for name in [name for name in sys.modules if name.split(".")[0] == package]:
            del sys.modules[name]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ctypes, "WinDLL", lambda name, **_: libraries[name.lower()], raising=False)
        patch.setattr(ctypes, "windll", SimpleNamespace(**libraries), raising=False)
        patch.setattr(ctypes, "HRESULT", ctypes.c_int32, raising=False)
        forget()
        try:
            yield patch
        finally:
            forget()


class _Declared:
    """An object as comtypes shows it: only what the binding declares, with its arguments' types checked."""

    def __init__(self, interface, target, objects):
        self._interface, self._target, self._objects = interface, target, objects

    def __getattr__(self, name):
        flags, parameters = next((m[0], m[3:]) for m in self._interface._methods_ if m[2] == name)
        result = next((kind._type_ for use, kind, _ in parameters if "out" in use), None)
        if "propget" in flags:
            return self._wrap(result, getattr(self._target, name))

        def call(*arguments):
            inputs = [kind for use, kind, _ in parameters if "out" not in use]
            for kind, argument in zip(inputs, arguments, strict=True):
                kind.from_param(argument)
            if name == "GetAndRefreshBodyData":
                for slot, body in enumerate(self._target.bodies):
                    arguments[1][slot] = _pointer_to(inputs[1]._type_._type_, body, self._objects)
                return 0
            return self._wrap(result, getattr(self._target, name)(*arguments))

        return call

    def _wrap(self, kind, value):
        if isinstance(value, Object):
            return _Declared(kind._type_, value, self._objects)
        return kind(*value) if isinstance(value, tuple) else value


def _pointer_to(interface, target, objects):
    objects.append((instance := interface(len(objects)), _Declared(interface, target, objects)))
    ctypes.POINTER(interface).__getattr__ = lambda self, name: getattr(objects[self.contents.number][1], name)
    return ctypes.pointer(instance)


def _comtypes():
    def check_version(actual, tlib_cached_mtime=None):
        if actual != "1.4.17":
            raise ImportError("Wrong version")

    def structure(name, *fields):
        return type(name, (ctypes.Structure,), {"_fields_": fields})

    module = ModuleType("comtypes")
    module.__dict__.update(
        IUnknown=structure("IUnknown", ("number", ctypes.c_int)),
        GUID=type("GUID", (structure("Id", ("words", ctypes.c_uint32 * 4)),), {"__init__": lambda *_: None}),
        COMMETHOD=lambda *declaration: declaration,
        helpstring=str,
        dispid=int,
        hresult=SimpleNamespace(),
        c_ulong=ctypes.c_uint32,  # As on Windows. The real comtypes exports ctypes' names too.
        _check_version=check_version,
    )
    return module, structure("FILETIME", ("low", ctypes.c_uint32), ("high", ctypes.c_uint32))


@contextmanager
def under_pykinect2():
    kinect, objects = Kinect(), []

    def get_sensor(reference):
        reference._obj.contents = _pointer_to(reference._obj._type_, kinect.sensor(), objects).contents

    def mbcs(name):
        return codecs.lookup("cp1252") if name == "mbcs" else None

    with _windows("pykinect2", kinect, get_sensor) as patch:
        comtypes, filetime = _comtypes()
        patch.setitem(sys.modules, "comtypes", comtypes)
        patch.setattr(_ctypes, "COMError", ComError, raising=False)
        patch.setattr(ctypes.wintypes, "_FILETIME", filetime)
        patch.setattr(sys, "dont_write_bytecode", True)
        codecs.register(mbcs)
        try:
            yield kinect
        finally:
            codecs.unregister(mbcs)


class _Vtables:
    """Real function tables in memory. A slot's name is looked up in the binding's class that calls it."""

    def __init__(self):
        self.targets, self._keep, self.calling = {}, [], None
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_size_t] * 5)
        self._slots = [prototype(lambda *words, slot=slot: self._call(slot, *words)) for slot in range(32)]
        self._table = (ctypes.c_void_p * 32)(*(ctypes.cast(slot, ctypes.c_void_p) for slot in self._slots))

    def address(self, target):
        self._keep.append(ctypes.pointer(self._table))
        self.targets[ctypes.addressof(self._keep[-1])] = target
        return ctypes.addressof(self._keep[-1])

    def _call(self, slot, this, *words):
        if slot == 2:
            del self.targets[this]
            return 0
        interface, kinds = self.calling
        name, target = interface._vtable_[slot - 3].removeprefix("get_"), self.targets[this]
        words = [
            w & 0xFFFFFFFF if k in (ctypes.c_uint, ctypes.c_int) else w
            for w, k in zip(words, kinds, strict=False)
        ]
        out = kinds[-1]._type_ if kinds and issubclass(kinds[-1], ctypes._Pointer) else None
        if name == "GetAndRefreshBodyData":
            view(words[1], words[0], "u8")[:] = list(map(self.address, target.bodies))
            return 0
        try:
            value = getattr(target, name)
            value = value(*words[: len(words) - bool(out)]) if callable(value) else value
        except ComError:
            return _E_FAIL
        if out:
            value = self.address(value) if isinstance(value, Object) else value
            ctypes.cast(words[-1], kinds[-1])[0] = out(*value) if isinstance(value, tuple) else value
        return 0


@contextmanager
def under_kinect_next():
    kinect, vtables = Kinect(), _Vtables()
    kinect.unreleased = vtables.targets

    def get_sensor(reference):
        reference._obj.value = vtables.address(kinect.sensor())
        return 0

    with _windows("kinect_next", kinect, get_sensor) as patch:
        from kinect_next.native.com_base import COMBase

        def call(self, method, argtypes, *arguments, real=COMBase._call):
            vtables.calling = type(self), argtypes
            real(self, method, argtypes, *arguments)

        patch.setattr(COMBase, "_call", call)
        yield kinect
