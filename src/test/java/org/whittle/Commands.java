package org.whittle;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.stream.Stream;
import org.whittle.cli.Main;

/** Runs the command line in this process. */
public final class Commands {
  private Commands() {}

  public record Result(int status, String out, String err) {
    /** Standard output, which must be one JSON object from a run that succeeded. */
    public JsonNode json() {
      assertThat(status).as(err).isZero();
      try {
        return new ObjectMapper()
            .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .readTree(out);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  /** Runs the words of the line, and then the further arguments, which may hold spaces. */
  public static Result whittle(String line, Object... more) {
    String[] args =
        Stream.concat(Stream.of(line.split(" ", -1)), Stream.of(more).map(String::valueOf))
            .toArray(String[]::new);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    PrintStream original = System.out;
    PrintStream captured = new PrintStream(out, true, StandardCharsets.UTF_8);
    System.setOut(captured);
    try {
      int status = Main.run(captured, new PrintStream(err, true, StandardCharsets.UTF_8), args);
      return new Result(
          status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    } finally {
      System.setOut(original);
    }
  }
}
