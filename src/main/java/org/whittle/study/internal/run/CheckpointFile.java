package org.whittle.study.internal.run;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;
import org.whittle.study.Tally;

/** A checkpoint's content, and its bytes in format 1, which docs/long-runs.md lays out. */
public record CheckpointFile(
    String version, Map<String, String> parameters, Map<String, TaskState> tasks) {
  private static final int FORMAT = 1;
  private static final byte[] MAGIC = "WHITCKPT".getBytes(StandardCharsets.US_ASCII);
  private static final int BUFFER = 1 << 16;

  /** The file cannot be used. The message continues a sentence that starts with its name. */
  public static final class Unusable extends IOException {
    private static final long serialVersionUID = 1;

    Unusable(String reason) {
      super(reason);
    }
  }

  public void write(OutputStream target) throws IOException {
    CRC32C crc = new CRC32C();
    DataOutputStream out =
        new DataOutputStream(
            new BufferedOutputStream(new CheckedOutputStream(target, crc), BUFFER));
    out.write(MAGIC);
    out.writeInt(FORMAT);
    writeText(out, version);
    out.writeInt(parameters.size());
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      writeText(out, parameter.getKey());
      writeText(out, parameter.getValue());
    }
    out.writeInt(tasks.size());
    for (Map.Entry<String, TaskState> task : tasks.entrySet()) {
      TaskState state = task.getValue();
      writeText(out, task.getKey());
      out.writeLong(state.seed());
      out.writeLong(state.witness().samples());
      out.writeInt(state.witness().rows());
      out.writeInt(state.witness().checksum());
      writeArray(out, state.witness().means().stream().mapToDouble(x -> x).toArray());
      writeTallies(out, state.blocks());
      writeTallies(out, state.answers());
    }
    out.flush();
    out.writeInt((int) crc.getValue());
    out.flush();
  }

  public static CheckpointFile read(Path path) throws IOException {
    check(path);
    try (DataInputStream in = open(path)) {
      in.skipNBytes(MAGIC.length + 4L);
      Input input = new Input(in, Files.size(path));
      String version = input.text();
      Map<String, String> parameters = new LinkedHashMap<>();
      for (int left = input.length(8); left > 0; left--) {
        parameters.put(input.text(), input.text());
      }
      Map<String, TaskState> tasks = new LinkedHashMap<>();
      for (int left = input.length(8); left > 0; left--) {
        tasks.put(input.text(), input.task());
      }
      return new CheckpointFile(version, parameters, tasks);
    } catch (EOFException e) {
      throw new Unusable("is damaged: it ends too early");
    }
  }

  /** Checks the magic bytes, the checksum and the format, before anything is believed. */
  private static void check(Path path) throws IOException {
    long size = Files.size(path);
    if (size < MAGIC.length + 8) {
      throw new Unusable("is damaged, or not Whittle's: it has only " + size + " bytes");
    }
    try (DataInputStream in = open(path)) {
      byte[] head = in.readNBytes(MAGIC.length + 4);
      if (!Arrays.equals(head, 0, MAGIC.length, MAGIC, 0, MAGIC.length)) {
        throw new Unusable("is damaged, or not Whittle's: it does not start with WHITCKPT");
      }
      CRC32C crc = new CRC32C();
      crc.update(head);
      for (long left = size - head.length - 4; left > 0; left -= BUFFER) {
        crc.update(in.readNBytes((int) Math.min(BUFFER, left)));
      }
      boolean whole = in.readInt() == (int) crc.getValue();
      int format = ByteBuffer.wrap(head).getInt(MAGIC.length);
      if (format != FORMAT) {
        throw new Unusable(
            "%s format %s, and this version of Whittle reads format %s"
                .formatted(whole ? "has" : "is damaged, or has", format, FORMAT));
      }
      if (!whole) {
        throw new Unusable("is damaged: its checksum does not match its content");
      }
    }
  }

  private static DataInputStream open(Path path) throws IOException {
    return new DataInputStream(new BufferedInputStream(Files.newInputStream(path), BUFFER));
  }

  private static void writeText(DataOutputStream out, String text) throws IOException {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    out.writeInt(bytes.length);
    out.write(bytes);
  }

  private static void writeTallies(DataOutputStream out, List<Tally> tallies) throws IOException {
    out.writeInt(tallies.size());
    for (Tally tally : tallies) {
      out.writeLong(tally.count());
      out.writeInt(tally.arrays().size());
      for (double[] array : tally.arrays()) {
        writeArray(out, array);
      }
    }
  }

  private static void writeArray(DataOutputStream out, double[] values) throws IOException {
    out.writeInt(values.length);
    ByteBuffer bytes = ByteBuffer.allocate(8 * Math.min(values.length, BUFFER / 8));
    for (int from = 0; from < values.length; from += BUFFER / 8) {
      int count = Math.min(BUFFER / 8, values.length - from);
      bytes.asDoubleBuffer().put(values, from, count);
      out.write(bytes.array(), 0, 8 * count);
    }
  }

  private record Input(DataInputStream in, long size) {
    TaskState task() throws IOException {
      long seed = in.readLong();
      FirstSamples witness =
          new FirstSamples(
              in.readLong(), in.readInt(), in.readInt(), Arrays.stream(array()).boxed().toList());
      return new TaskState(seed, witness, tallies(witness.rows()), tallies(witness.rows()));
    }

    List<Tally> tallies(int rows) throws IOException {
      List<Tally> tallies = new ArrayList<>();
      for (int left = length(12); left > 0; left--) {
        long count = in.readLong();
        List<double[]> arrays = new ArrayList<>();
        for (int k = length(4); k > 0; k--) {
          arrays.add(array());
        }
        if (count < 1
            || arrays.size() < 2
            || arrays.get(0).length != rows
            || arrays.get(1).length != rows) {
          throw new Unusable("is damaged: a tally does not fit its task");
        }
        tallies.add(Tally.ofArrays(count, arrays));
      }
      return tallies;
    }

    double[] array() throws IOException {
      double[] values = new double[length(8)];
      byte[] bytes = new byte[8 * Math.min(values.length, BUFFER / 8)];
      for (int from = 0; from < values.length; from += BUFFER / 8) {
        int count = Math.min(BUFFER / 8, values.length - from);
        in.readFully(bytes, 0, 8 * count);
        ByteBuffer.wrap(bytes).asDoubleBuffer().get(values, from, count);
      }
      return values;
    }

    String text() throws IOException {
      return new String(in.readNBytes(length(1)), StandardCharsets.UTF_8);
    }

    /** A number of items that take at least this many bytes each. */
    int length(long bytes) throws IOException {
      int length = in.readInt();
      if (length < 0 || length * bytes > size) {
        throw new Unusable("is damaged: it claims a length of " + length);
      }
      return length;
    }
  }
}
