import os
import sys

import pytest


@pytest.fixture(scope="session")
def spark_environment():
    """Keeps Spark on the loopback interface, and its workers on this interpreter."""
    import pyspark

    os.environ.update(
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="localhost",
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_SCALA_VERSION="2.13",
        PYSPARK_PYTHON=sys.executable,
        # Short-lived JVMs start sooner without the optimising compiler.
        JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    )
    return os.environ


@pytest.fixture(scope="session")
def spark(spark_environment):
    """Two executors, each a process of its own."""
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.master("local-cluster[2,1,1024]")
    settings = {
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.task.maxFailures": "2",
    }
    session = builder.config(map=settings).getOrCreate()
    yield session
    session.stop()
