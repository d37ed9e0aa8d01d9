import contextlib
import gc
import os
import signal
import sys

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=300, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def interrupted():
    """A context whose body must be ended by a signal. The body should need far longer than a second."""

    @contextlib.contextmanager
    def context():
        handled = []

        def interrupt_the_third(*_):
            # Signals that wait for the end of a call are handled once, so three show that the call polls.
            handled.append(None)
            if len(handled) == 3:
                raise KeyboardInterrupt

        # An exception is lost if the handler runs inside a finaliser or a callback of the collector.
        gc.disable()
        previous = signal.signal(signal.SIGALRM, interrupt_the_third)
        signal.setitimer(signal.ITIMER_REAL, 0.02, 0.02)
        try:
            with pytest.raises(KeyboardInterrupt):
                yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)
            gc.enable()

    return context


@pytest.fixture(scope="session")
def spark_environment():
    """Keeps Spark on the loopback interface, and its workers on this interpreter."""
    import pyspark

    os.environ.update(
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="localhost",
        SPARK_HOME=os.path.dirname(pyspark.__file__),
        SPARK_SCALA_VERSION="2.12" if pyspark.__version__.startswith("3") else "2.13",
        PYSPARK_PYTHON=sys.executable,
        AWS_EC2_METADATA_DISABLED="true",
        # Short-lived JVMs start sooner without the optimising compiler.
        JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    )
    return os.environ


@pytest.fixture(scope="session")
def spark(spark_environment):
    """Two executors, each a process of its own, or with PACKMATCH_CONNECT a Spark Connect server."""
    from pyspark.sql import SparkSession

    builder = SparkSession.Builder().master("local-cluster[2,1,1024]")
    if os.environ.get("PACKMATCH_CONNECT"):
        builder = (
            SparkSession.Builder()
            .remote("local[2,2]")
            .config("spark.connect.grpc.binding.address", "127.0.0.1")
        )
    settings = {
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.task.maxFailures": "2",
    }
    session = builder.config(map=settings).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="session")
def bucket():
    """Gives the URIs of a bucket on an S3 server at the loopback address."""
    os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
    from moto.server import ThreadedMotoServer
    from pyarrow import fs

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    options = {
        "endpoint_override": f"127.0.0.1:{server.get_host_and_port()[1]}",
        "scheme": "http",
        "region": "us-east-1",
    }
    store = fs.S3FileSystem(access_key="key", secret_key="top/secret", allow_bucket_creation=True, **options)
    store.create_dir("bucket")
    for name in ("a b/one.txt", "a b/_two.txt", "_day=1/t=0%3A0/part", "_temporary/part"):
        with store.open_output_stream(f"bucket/logs/{name}") as file:
            file.write(b"needle needle")
    query = "&".join(f"{name}={value}" for name, value in options.items())
    yield lambda scheme, path: f"{scheme}://key:top/secret@bucket/{path}?{query}"
    server.stop()
