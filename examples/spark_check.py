"""Spreads `p21 check --json` over a list of files with PySpark.

    spark-submit --master 'local[2]' examples/spark_check.py files.txt

`files.txt` has one path a line. Every worker must see those paths, and have `p21` on its PATH.
"""

import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import islice

from pyspark.sql import SparkSession


def check(paths: Iterable[str]) -> Iterator[str]:
    """One line of JSON for each file. A faulty file is a line like any other."""
    paths = iter(paths)
    while batch := list(islice(paths, 500)):
        # Spark gives each task one core.
        command = ["p21", "check", "--json", "--threads", "1", "--", *batch]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
        if done.returncode not in (0, 1, 2) or not done.stdout:
            raise RuntimeError(f"p21 failed: {done.stderr}")
        yield from done.stdout.splitlines()


def main(listing: str) -> None:
    spark = SparkSession.builder.appName("p21 check").getOrCreate()
    context = spark.sparkContext
    paths = context.textFile(listing, 4 * context.defaultParallelism).filter(bool)
    reports = spark.read.json(paths.mapPartitions(check).cache())
    reports.groupBy("ok").agg({"file": "count", "instances": "sum"}).orderBy("ok").show()
    reports.where("not ok").select("file", "errors").orderBy("file").show(truncate=False)


if __name__ == "__main__":
    main(sys.argv[1])
