"""Writes the Parquet samples that ParquetTest reads and the fuzzer starts from. Needs pyarrow, pandas and duckdb.

usage: write_parquet_samples.py FOLDER
"""
import datetime as dt
import decimal
import os
import sys

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

os.chdir(sys.argv[1])
TIMES = [dt.datetime(2020, 9, 13, 12, 26, 40, 123000), None, dt.datetime(1969, 12, 31, 23, 59, 59)]
ROWS = {"source": ["ann", "Åse", "NULL"], "target": [7, 8, 9], "weight": [1.5, None, 2.0]}


def write(name, time=pa.timestamp("us", "UTC"), more={}, **options):
    table = pa.table({**ROWS, "timestamp": pa.array(TIMES, time), **more})
    pq.write_table(table, name, store_schema=False, write_statistics=False, **options)


write("same-snappy-millis", pa.timestamp("ms", "UTC"), row_group_size=2)
write("same-gzip-nanos", pa.timestamp("ns", "UTC"), compression="gzip", data_page_version="2.0")
write("same-zstd-int96", compression="zstd", use_deprecated_int96_timestamps=True)
write("same-lz4-version-1", compression="lz4", version="1.0")
write("same-plain-checksums", compression="none", use_dictionary=False, write_page_checksum=True)
write("same-delta", compression="none", use_dictionary=False, data_page_version="2.0", column_encoding={
    "source": "DELTA_BYTE_ARRAY", "target": "DELTA_BINARY_PACKED", "weight": "BYTE_STREAM_SPLIT"})
write("same-nested-decimal", compression="none", more={
    "source": [{"id": each, "tags": ["a", "b"]} for each in ROWS["source"]],
    "weight": [decimal.Decimal("1.50"), None, decimal.Decimal("2.00")]})
frame = pd.DataFrame({**ROWS, "timestamp": TIMES}, index=[3, 1, 4])
frame.astype({"target": float, "source": "category"}).to_parquet("same-pandas")
duckdb.sql("set TimeZone = 'UTC'")
duckdb.sql("""copy (select source, target::utinyint as target, weight::decimal(6, 2) as weight,
    timestamp::timestamptz as created_at from frame) to 'same-duckdb' (format parquet, parquet_version v2)""")
duckdb.sql("""copy (select '3f2504e0-4f89-11d3-9a0c-0305e82c3301'::uuid as sender, 18446744073709551615::ubigint as recipient,
    date '2020-09-13' as date, time '14:26:00' as time) to 'uuid-date-time' (format parquet)""")
write("local-times", pa.timestamp("us"))
write("brotli", compression="brotli")
write("lists", more={"target": [[7, 8], [], [9]]})
pq.write_table(pa.table({"source": [b"ann", None, b"\xff", b"bo", b"cy"],
                         "target": [1.0, None, 2.0, float("nan"), 2.0 ** 60]}), "bad-rows", store_schema=False)
pq.write_table(pa.table({"source": ["ann"] * 50_000, "target": ["bo"] * 50_000}), "many-rows", store_schema=False)
