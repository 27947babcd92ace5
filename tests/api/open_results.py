"""Usage: open_results.py JOB_URL TOKEN NETCDF_FILE

Opens a basin job's results with xarray, over HTTP from the Zarr store and from its NetCDF export.
"""

import sys

import numpy as np
import xarray

url, token, netcdf = sys.argv[1:]
store = xarray.open_zarr(url + "/fields.zarr", storage_options={"headers": {"Authorization": "Bearer " + token}})
export = xarray.open_dataset(netcdf)

assert store.surface.dims == ("time", "y", "x"), store.surface.dims
assert store.surface.attrs["units"] == export.surface.attrs["units"] == "m"
np.testing.assert_allclose(store.x, 0.125 + 0.25 * np.arange(80))
start = 1 + 0.1 * np.exp(-(store.y**2 + store.x**2) / 4)
np.testing.assert_allclose(store.surface[0], start, rtol=1e-14)
assert abs(store.surface[-1] - start).max() > 0.01
for name in ("h", "surface", "u", "v"):
    np.testing.assert_array_equal(store[name], export[name])
