"""Makes the .npz files here with NumPy. A scan's value is 100 × its unit + 10 × the sample + the position."""
import numpy as np

unit, sample, position = np.indices((2, 8, 3))
scans = 100 * unit + 10 * sample + position
parameters = np.array([[11, 0.4, 3.5, 70, 0.2, 0, 1, 0.03], [17, 0.9, 5.2, 66.5, 0.5, -0.3, 8, 0.08]])
np.savez_compressed("cases.npz", scans=scans.astype("<i4"), parameters=parameters)
np.savez("fortran.npz", scans=np.asfortranarray(scans, ">f4"), parameters=np.asfortranarray(parameters))
np.savez_compressed("transposed.npz", scans=scans.transpose(0, 2, 1).copy(), parameters=parameters)
np.savez_compressed("single.npz", scans=scans[:1], parameters=parameters[:1])
np.savez_compressed("unnamed.npz", scans, parameters)
np.savez_compressed("nan.npz", scans=np.where(scans == 121, np.nan, scans), parameters=parameters)
