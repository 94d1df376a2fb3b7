"""Writes the folders v73, c3d and layouts with h5py, ezc3d and SciPy, as a check on our readers.

The files of lab and round-trips hold made-up samples in the layouts of real exports.
"""
import gzip
import os
import struct

import ezc3d
import h5py
import numpy as np
from scipy.io import savemat


def wave(samples, channels):
    """Sample i of channel c, from 0, is 7i mod 101 - 50 + 1000c."""
    return (np.arange(samples)[:, None] * 7 % 101 - 50 + 1000 * np.arange(channels)).astype(float)


def finish(path):
    with open(path, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    with open(path, "rb") as file, open(path + ".gz", "wb") as out:
        out.write(gzip.compress(file.read(), mtime=0))
    os.remove(path)


def v73(name, dtype="<f8", libver="earliest", **storage):
    path = f"v73/{name}.mat"
    with h5py.File(path, "w", userblock_size=512, libver=libver) as file:
        file.create_dataset("emg", data=wave(700, 3).T.astype(dtype), **storage).attrs["MATLAB_class"] = np.bytes_("double")
        file.create_dataset("fs", data=[[1500.0]]).attrs["MATLAB_class"] = np.bytes_("double")
    finish(path)


v73("emg-contiguous", ">i2")
v73("emg-latest", "<f4", "latest")
v73("emg-chunked", "<i2", chunks=(2, 300))
v73("emg-deep-tree", "<i2", chunks=(1, 9), compression="gzip")
v73("emg-shuffled", chunks=(2, 256), compression="gzip", shuffle=True, fletcher32=True)
v73("unread-lzf", chunks=(2, 256), compression="lzf")


def cells(*items):
    array = np.empty((len(items), 1), object)
    for i, item in enumerate(items):
        array[i, 0] = item
    return array


runs = np.zeros((1, 2), [("side", object), ("emg", object)])
runs[0, 0], runs[0, 1] = ("left", wave(4, 1)), ("right", -wave(4, 1))
twins = {
    "rec": {"zeta": wave(5, 1), "alpha": wave(5, 1).astype("int16") + 1, "fs": 250.0, "units": "mV"},
    "cells": cells(wave(3, 2), "text", np.zeros((0, 0))),
    "runs": runs,
    "cube": wave(40, 6).reshape(40, 2, 3, order="F"),
    "complex": np.array([[1j, 2]]),
}


def store(group, name, value):
    """Stores a variable as MATLAB does."""
    def references(items):
        refs = group.file.require_group("#refs#")
        return np.array([[store(refs, f"r{len(refs)}", item).ref for item in items]], h5py.ref_dtype)

    if isinstance(value, dict) or getattr(value, "dtype", np.dtype(float)).names:
        stored, kind = group.create_group(name), "struct"
        fields = list(value) if isinstance(value, dict) else value.dtype.names
        for field in fields:
            if isinstance(value, dict):
                store(stored, field, value[field])
            else:
                stored[field] = references(value[field].ravel())
        names = np.empty(len(fields), h5py.vlen_dtype(np.dtype("S1")))
        for i, field in enumerate(fields):
            names[i] = np.array(list(field), "S1")
        stored.attrs["MATLAB_fields"] = names
    elif isinstance(value, str):
        stored, kind = group.create_dataset(name, data=np.array([[ord(c)] for c in value], "u2")), "char"
    elif (value := np.atleast_2d(value)).dtype == object:
        stored, kind = group.create_dataset(name, data=references(value.ravel())), "cell"
    elif value.size == 0:
        stored, kind = group.create_dataset(name, data=np.array(value.shape, "u8")), "double"
        stored.attrs["MATLAB_empty"] = np.uint8(1)
    else:
        stored, kind = group.create_dataset(name, data=value.T), "int16" if value.dtype == "int16" else "double"
    stored.attrs["MATLAB_class"] = np.bytes_(kind)
    return stored


with h5py.File("v73/twin.mat", "w", userblock_size=512) as file:
    for name, value in twins.items():
        store(file, name, value)
finish("v73/twin.mat")
savemat("layouts/twin.mat", twins)
np.save("layouts/trials-first.npy", np.ascontiguousarray(twins["cube"].transpose(2, 1, 0)))

savemat("layouts/labchart.mat", {
    "data": np.arange(1, 13, dtype="int16")[None], "titles": ["Flexor", "Force "], "unittext": ["mV", "N ", "V "],
    "datastart": [[1, 7], [5, 11]], "dataend": [[4, 10], [6, 12]], "samplerate": [[4, 4], [2, 2]],
    "unittextmap": [[1, 3], [2, 2]], "scaleunits": [[0.5, 0.001], [10, 10]], "scaleoffset": [[1, 0], [0, 0]],
    "tickrate": [[4], [4]], "com": [[-1, 2, 2, 1, 1]], "comtext": ["grip"],
})
savemat("layouts/spike2.mat", {
    "a_Ch1": {"title": "Needle", "interval": 0.25, "scale": 0.5, "offset": 1.0, "units": "uV", "start": 10.0,
              "values": np.array([[2], [-4], [6]], "int16")},
    "a_Ch2": {"title": "Force", "interval": 0.5, "scale": 7.0, "offset": 3.0, "units": "N", "start": 10.0,
              "values": np.array([[1.0], [2.0]])},
    "a_Ch31": {"title": "Keyboard", "times": [[10.5]], "codes": np.array([[103, 0, 0, 0]], "uint8")},
})
savemat("layouts/biopac.mat", {"data": wave(3, 1), "labels": ["Masséter"], "units": ["Volts"], "isi": 0.002, "isi_units": "sec"})
savemat("layouts/otb.mat", {
    "Data": wave(3, 2), "Time": np.arange(3)[:, None] / 512, "SamplingFrequency": 2048.0,
    "Description": cells("Grid (1)[uV]", "AUX  Force[ %(MVC)]"),
})
savemat("layouts/fieldtrip.mat", {"data": {
    "trial": cells(wave(2, 3).T, -wave(2, 3).T), "time": cells(*[np.array([[0, 0.01]])] * 2), "label": cells("a", "b", "c"),
}})
noise, times = wave(200, 1), np.arange(200)[:, None] / 500
savemat("layouts/labels.mat", {
    "data": noise, "units": "mV", "label": np.ones((200, 1)), "grp": np.full((200, 1), 2.0), "t": times, "n": np.arange(200)[:, None],
}, do_compression=True)
savemat("layouts/conflict.mat", {"data": noise, "time": times, "fs": 1000.0}, do_compression=True)
savemat("layouts/two-rates.mat", {"data": noise, "srate": 500.0, "fs": 1000.0}, do_compression=True)
savemat("layouts/stimulus.mat", {"data": noise, "frequency": 30.0, "fs": 1000.0}, do_compression=True)

c3d = ezc3d.c3d()
c3d["parameters"]["POINT"]["RATE"]["value"] = [50]
c3d["parameters"]["POINT"]["LABELS"]["value"] = ["heel"]
c3d["parameters"]["ANALOG"]["RATE"]["value"] = [200]
c3d["parameters"]["ANALOG"]["LABELS"]["value"] = ["VL", "Fz"]
c3d["parameters"]["ANALOG"]["UNITS"]["value"] = ["mV", "N"]
c3d["data"]["points"], c3d["data"]["analogs"] = np.ones((4, 1, 3)), wave(12, 2).T[None]
c3d.add_event([0, 0.04], "Left", "Foot Strike")
c3d.write("c3d/ezc3d.c3d")


def by_hand(name, processor, floats, unsigned=False):
    """ezc3d writes only Intel's floats. The other kinds are made here, and ezc3d confirms those that it reads."""
    order = ">" if processor == 86 else "<"

    def words(values):
        return b"".join(struct.pack(order + "H", int(v) & 0xFFFF) for v in values)

    def reals(values):
        packed = [struct.pack(order + "f", v * (4 if processor == 85 else 1)) for v in values]
        return b"".join(p[2:] + p[:2] if processor == 85 else p for p in packed)

    def item(group, name, body):
        return struct.pack("bb", len(name), group) + name + words([len(body) + 3]) + body + b"\0"

    def value(group, name, kind, shape, data):
        return item(group, name, struct.pack("bb", kind, len(shape)) + bytes(shape) + data)

    scale, zero = -1.0 if floats else 0.1, 32768 if unsigned else 0
    header = bytes([2, 0x50]) + words([1, 8, 1, 3, 0]) + reals([scale]) + words([3, 4]) + reals([50])
    parameters = bytes([1, 0x50, 1, processor]) + item(-1, b"POINT", b"") + item(-2, b"ANALOG", b"") + b"".join([
        value(1, b"USED", 2, [], words([1])), value(1, b"SCALE", 4, [], reals([scale])), value(1, b"RATE", 4, [], reals([50])),
        value(1, b"DATA_START", 2, [], words([3])), value(1, b"FRAMES", 2, [], words([3])), value(1, b"LABELS", -1, [4, 1], b"heel"),
        value(2, b"USED", 2, [], words([2])), value(2, b"RATE", 4, [], reals([200])), value(2, b"GEN_SCALE", 4, [], reals([0.5])),
        value(2, b"SCALE", 4, [2], reals([0.5, 2])), value(2, b"OFFSET", 2, [2], words([zero + 10, zero])),
        value(2, b"LABELS", -1, [2, 2], b"VLFz"), value(2, b"UNITS", -1, [2, 2], b"mVN "),
        value(2, b"FORMAT", -1, [8], b"UNSIGNED" if unsigned else b"SIGNED  "),
    ])
    stored = wave(12, 2) * [4, 1] + [zero + 10, zero]
    frames = b"".join((reals if floats else words)([1, 1, 1, 0, *frame.ravel()]) for frame in np.split(stored, 3))
    with open(f"c3d/{name}.c3d", "wb") as file:
        file.write(header.ljust(512, b"\0") + parameters.ljust(512, b"\0") + frames.ljust(512, b"\0"))
    if processor != 86 and not unsigned:
        assert np.allclose(ezc3d.c3d(f"c3d/{name}.c3d")["data"]["analogs"][0].T, wave(12, 2)), name


for processor, maker in [(84, "intel"), (85, "dec"), (86, "mips")]:
    by_hand(f"{maker}-integers", processor, False)
    by_hand(f"{maker}-floats", processor, True)
by_hand("unsigned", 84, False, True)
