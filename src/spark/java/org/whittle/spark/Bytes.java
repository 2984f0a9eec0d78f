package org.whittle.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;
import org.whittle.core.ComputationException;

/**
 * Java serialisation under the context class loader, which knows scripts and plug-ins. Only bytes
 * pass through Spark, so the serialiser that a cluster is set to use does not matter.
 */
final class Bytes {
  private Bytes() {}

  static byte[] of(Object value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(value);
    }
    return bytes.toByteArray();
  }

  static Object read(byte[] bytes) {
    try (var in =
        new ClassLoaderObjectInputStream(
            Thread.currentThread().getContextClassLoader(), new ByteArrayInputStream(bytes))) {
      return in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new ComputationException(
          "Spark's driver and its executors do not have the same classes ("
              + e
              + "). Put your code into a jar on the class path, or name it in spark.jars.",
          e);
    }
  }
}
