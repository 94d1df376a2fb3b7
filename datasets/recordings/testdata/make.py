"""Writes the files in this folder with NumPy, SciPy and openpyxl, as a check on our readers.

Each holds the same two channels of six samples.
"""
import numpy as np
import openpyxl
from scipy.io import savemat, wavfile

x = np.array([[1, -2], [30, -40], [-50, 60], [7, 8], [-90, 100], [11, -12]])

for kind in ["<f8", ">f8", "<f4", "<f2", "|i1", "<i2", ">i2", "<i4", "<i8"]:
    np.save(f"numpy-{np.dtype(kind).name}{'-big' * (kind[0] == '>')}.npy", x.astype(kind))
np.save("numpy-fortran.npy", np.asfortranarray(x.astype(float)))
np.save("numpy-wide.npy", np.ascontiguousarray(x.T.astype(float)))
with open("numpy-version2.npy", "wb") as file:
    np.lib.format.write_array(file, x.astype(float), version=(2, 0))
np.save("unread-complex.npy", x.astype(complex))
np.save("cube.npy", x.reshape(2, 3, 2))
np.savez("unread.npz", x=x)
savemat("unread-version4.mat", {"emg": x.astype(float)}, format="4")

for kind in ["int16", "int32", "float32", "float64"]:
    wavfile.write(f"scipy-{kind}.wav", 2000, x.astype(kind))

savemat("scipy-plain.mat", {"emg": x.astype(float), "fs": 2000.0, "note": "left arm"})
savemat("scipy-packed.mat", {"data": x.astype("int16"), "Fs": 2000}, do_compression=True)
savemat("scipy-struct.mat", {"rec": {"signal": x.astype("float32"), "srate": 2000.0}}, do_compression=True)
cells = np.empty(2, dtype=object)
cells[:] = [x[:, 0].astype(float), x[:, 1].astype(float)]
savemat("scipy-cells.mat", {"runs": cells, "fs": 2000.0})
savemat("trials.mat", {"a": np.array([x[:, 1], x[:, 0]], float), "b": np.array([x[:, 0], x[:, 1]], float)})

book = openpyxl.Workbook()
book.active.append(["Notes on the session"])
sheet = book.create_sheet("data")
for row in [["Subject 3"], [], ["Time (ms)", "Left (mV)", "Right (mV)"]] + [[i / 2, *map(int, r)] for i, r in enumerate(x)]:
    sheet.append([None] + row)
book.save("openpyxl.xlsx")
