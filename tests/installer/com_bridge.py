"""Serves the tests' model of Excel to another process through real COM, and starts xlwings' server as the add-in does.

Windows only. The objects have Excel's type names but no generated wrappers, so pywin32 binds to them late.
"""

import ctypes
import inspect
import sys
import uuid
from pathlib import Path

import pythoncom
import pywintypes
import winerror
from win32com.client import dynamic
from win32com.server import policy, util
from win32com.server.exception import COMException

from tests.addin.com_model import Com
from tests.addin.pywin32_stub import RANGE_IID, ComError

_library = []
_types = {}


def _type_info(name):
    if not _library:
        _library.append(pythoncom.CreateTypeLib2(pythoncom.SYS_WIN32, "model.tlb"))
    if name not in _types:
        made = _library[0].CreateTypeInfo(name, pythoncom.TKIND_DISPATCH)
        made.SetGuid(pywintypes.IID(RANGE_IID if name == "Range" else f"{{{uuid.uuid4()}}}"))
        _types[name] = made.QueryInterface(pythoncom.IID_ITypeInfo)
    return _types[name]


class _ModelPolicy(policy.DynamicPolicy):
    def _wrap_(self, served):
        policy.BasicWrapPolicy._wrap_(self, served)
        self._obj_, self.names = served, {}

    def _GetTypeInfoCount_(self):
        return 1

    def _GetTypeInfo_(self, index, lcid):
        return 0, _type_info(type(self._obj_.model).__name__)

    def _getdispid_(self, name, flags):
        if not hasattr(type(self._obj_.model), name):
            raise COMException(scode=winerror.DISP_E_UNKNOWNNAME)
        self.names[number := 1000 + len(self.names)] = name
        return number

    def _invokeex_(self, number, lcid, flags, arguments, keywords, provider):
        model, arguments = self._obj_.model, [_model_of(argument) for argument in arguments]
        try:
            if number == pythoncom.DISPID_NEWENUM:
                return util.wrap(util.ListEnumerator([serve(item) for item in model]), pythoncom.IID_IEnumVARIANT)
            if number == pythoncom.DISPID_VALUE:
                return serve(model(*arguments))
            member = getattr(model, self.names[number])
            if not inspect.ismethod(member):
                return (serve(member),)  # pywin32 takes a bare tuple for a result and its output arguments
            if not flags & pythoncom.DISPATCH_METHOD:
                raise COMException(scode=winerror.DISP_E_MEMBERNOTFOUND)
            return serve(member(*arguments))
        except ComError as error:
            raise COMException(description=str(error), scode=winerror.E_FAIL) from None


class _Served:
    def __init__(self, model):
        self.model = model


def serve(value):
    return util.wrap(_Served(value), usePolicy=_ModelPolicy) if isinstance(value, Com) else value


def _model_of(value):
    return util.unwrap(value).model if isinstance(value, pythoncom.TypeIIDs[pythoncom.IID_IDispatch]) else value


class _Variant(ctypes.Structure):
    _fields_ = (("type", ctypes.c_uint16 * 4), ("pointer", ctypes.c_void_p), ("rest", ctypes.c_void_p))


def start_server(command):
    """Do what Bridge's XLPy does. Return the server, or raise with the DLL's message."""
    folder = Path(sys.executable).parent
    [library, *_] = (found for place in (folder, folder.parent) for found in place.glob("xlwings64-*.dll"))
    result = _Variant()
    if ctypes.WinDLL(str(library)).XLPyDLLActivateAuto(ctypes.byref(result), command.encode("mbcs"), 1):
        raise RuntimeError(ctypes.wstring_at(result.pointer))
    return dynamic.Dispatch(pythoncom.ObjectFromAddress(result.pointer, pythoncom.IID_IDispatch))
