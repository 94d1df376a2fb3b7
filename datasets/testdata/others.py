"""Saves one small table in the ways that pyarrow, pandas and polars can, for TestFilesOfOtherPrograms.

Usage: python others.py FOLDER
"""
import datetime as dt
import decimal
import os
import sys

import polars as pl
import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
table = pa.table({
    "count": pa.array([200, None, 7], pa.uint8()),
    "whole": pa.array([-1, 2**40, None]),
    "single": pa.array([1.5, None, -2], pa.float32()),
    "double": [0.1, 0.1, None],
    "flag": [True, None, False],
    "text": ["sano", None, "miopatía"],
    "class": pa.array(["b", "a", "b"]).dictionary_encode(),
    "list": pa.array([[1, 2], [3, None], [5, 6]], pa.list_(pa.float32())),
    "when": pa.array([dt.datetime(2024, 5, 6, 7, 8, 9, 1000), None, dt.datetime(1969, 1, 1)], pa.timestamp("us")),
    "day": [dt.date(2024, 5, 6), None, dt.date(2024, 5, 7)],
    "lasted": pa.array([1500, None, -1], pa.duration("ms")),
    "price": [decimal.Decimal("-1.25"), None, decimal.Decimal("300.50")],
    "nothing": [None, None, None],
})
deltas = {
    "count": "DELTA_BINARY_PACKED", "whole": "DELTA_BINARY_PACKED", "single": "BYTE_STREAM_SPLIT",
    "double": "BYTE_STREAM_SPLIT", "text": "DELTA_LENGTH_BYTE_ARRAY", "class": "DELTA_BYTE_ARRAY",
}
pq.write_table(table, "pyarrow.parquet")
pq.write_table(table, "pyarrow-deltas.parquet", use_dictionary=False, column_encoding=deltas,
               data_page_version="2.0", compression="lz4", write_page_checksum=True)
pq.write_table(table, "pyarrow-old.parquet", version="1.0", use_deprecated_int96_timestamps=True,
               use_compliant_nested_type=False, store_decimal_as_integer=True, compression="gzip", row_group_size=2)
pq.write_table(table, "pyarrow-pages.parquet", compression="brotli", write_batch_size=1, data_page_size=1)
feather.write_feather(table, "pyarrow.arrow")
table.to_pandas().to_parquet("pandas.parquet", compression=None)
table.to_pandas().to_feather("pandas.arrow")
pl.from_arrow(table).write_parquet("polars.parquet")
pl.from_arrow(table).write_ipc("polars.arrow", compression="lz4")
