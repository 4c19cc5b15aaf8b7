"""Writes the same numbers in every container, with other people's writers.

Run it in this folder with Debian's python3-scipy, python3-openpyxl,
python3-xlsxwriter and python3-h5py.
"""

import json
import wave
from pathlib import Path

import h5py
import numpy as np
import openpyxl
import xlsxwriter
from numpy.typing import NDArray
from scipy import io, sparse

COUNT = 400
RATE = 48000

rng = np.random.default_rng(1)


def received(symbols: NDArray[np.float64]) -> NDArray[np.float64]:
    """Whole codes that fit 8 bits, so that every container holds them exactly."""
    return np.round(np.convolve(symbols, [50, 30, -12])[:COUNT] + rng.normal(0, 4, COUNT))


def write_wav(name: str, width: int, data: bytes) -> None:
    with wave.open(name, "wb") as file:
        file.setparams((1, width, RATE, 0, "NONE", ""))
        file.writeframes(data)


def write_sigmf(name: str, datatype: str, data: NDArray[np.generic]) -> None:
    data.tofile(f"{name}.sigmf-data")
    fields = {"core:datatype": datatype, "core:sample_rate": RATE, "core:version": "1.2.0"}
    meta = {"global": fields, "captures": [{"core:sample_start": 0}], "annotations": []}
    Path(f"{name}.sigmf-meta").write_text(json.dumps(meta, indent=2) + "\n")


tx = rng.choice([-1.0, 1.0], COUNT)
rx = received(tx)
iq = rx + 1j * received(rng.choice([-1.0, 1.0], COUNT))
pairs = np.column_stack([iq.real, iq.imag])
times = np.arange(COUNT) / RATE
padded = np.concatenate([[np.nan] * 3, rx, [np.nan] * 2])
pulse = np.array([0, 0.09, 0.41, 0.52, 0.3, 0.12, 0.04, 0.005])
pulse_times = 50.0 * np.arange(len(pulse))

np.savetxt("rx.txt", rx, "%d")
np.savetxt("tx.txt", tx, "%d")
np.savetxt("iq.txt", pairs, "%d", header="I Q")
np.savetxt("pulse.txt", np.column_stack([pulse_times, pulse]), "%g", header="t_ps h")
np.savetxt("padded.txt", padded, "%g")

io.savemat("plain.mat", {"rx": rx.astype(np.int16), "Fs": RATE, "note": "a remark"})
io.savemat("pulse.mat", {"t_ps": pulse_times, "h": pulse})
io.savemat("structure.mat", {"run": {"lane": {"h": pulse[:3] * 1j, "dt": 1e-9}, "name": "a"}})
workspace = {
    "rx": rx,
    "tx": tx,
    "bits": tx > 0,
    "iq": iq.astype(np.complex64),
    "xi": iq.real,
    "xq": iq.imag,
    "both": np.column_stack([rx, tx]),
    "wide": np.vstack([rx, tx]),
    "padded": padded,
    "scope": {"Data": rx.astype(np.int8), "XInc": 1 / RATE, "Units": "V"},
    "cube": np.zeros((2, 3, 4)),
    "cells": np.array([1, "a"], dtype=object),
    "thin": sparse.eye(3, format="csc"),
}
io.savemat("workspace.mat", workspace, do_compression=True, oned_as="column")

# A file of version 7.3 is HDF5 after a block of 512 bytes.
with h5py.File("v73.mat", "w", userblock_size=512) as hdf5:
    hdf5["h"] = pulse
with open("v73.mat", "r+b") as start:
    start.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")

np.savez("plain.npz", rx.astype(">i2"))
np.savez("pulse.npz", t_ps=pulse_times, h=pulse)
np.savez_compressed("timed.npz", t=times, I=iq.real, Q=iq.imag)
np.savez_compressed(
    "workspace.npz",
    rx=rx,
    tx=tx,
    t=tx,
    iq=iq,
    both=np.column_stack([rx, tx]),
    wide=np.vstack([rx, tx]),
    fs=RATE,
    note="a remark",
)

io.wavfile.write("8.wav", RATE, (rx + 128).astype(np.uint8))
io.wavfile.write("16.wav", RATE, rx.astype(np.int16))
write_wav("24.wav", 3, b"".join(int(v).to_bytes(3, "little", signed=True) for v in rx))
io.wavfile.write("32.wav", RATE, rx.astype(np.int32))
io.wavfile.write("float.wav", RATE, rx.astype(np.float32))
io.wavfile.write("stereo.wav", RATE, pairs.astype(np.int16))

write_sigmf("real", "ri16_be", rx.astype(">i2"))
write_sigmf("complex", "cf32_le", iq.astype("<c8"))
Path("headed.bin").write_bytes(b"SCOPE 1.0\r\n" + rx.astype("<i2").tobytes())

book = openpyxl.Workbook()
for row in [["Run 7; lane 2"], [], ["time (s)", "rx", "tx"], *zip(times, rx, tx)]:
    book.active.append(row)
book.create_sheet("Empty")
book.save("plain.xlsx")

with xlsxwriter.Workbook("sheets.xlsx") as sheets:
    sheets.add_worksheet("rx").write_column("C4", rx)
    sheets.add_worksheet("Sent bits").write_column("A1", ["bit", *(bool(v > 0) for v in tx)])
    sheet = sheets.add_worksheet("pulse")
    sheet.write_rich_string("A1", "t_", sheets.add_format({"bold": True}), "ps")
    sheet.write_column("A2", pulse_times)
    sheet.write_column("B1", ["h", *pulse], sheets.add_format({"num_format": "0.0"}))
    sheet.write_formula("B5", "=B4+0.11", None, pulse[3])
    sheets.add_worksheet("broken").write_column("A1", ["tap", 1, "#DIV/0!", 0.5])

book = openpyxl.Workbook()
book.active.append([1, "=A1/2"])
book.save("formula.xlsx")
