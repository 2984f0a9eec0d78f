package org.whittle;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The tables of right answers, which were computed without Whittle. */
public final class Reference {
  private Reference() {}

  public record Row(Map<String, String> cells) {
    public String text(String column) {
      return Objects.requireNonNull(cells.get(column), column);
    }

    public double number(String column) {
      return Double.parseDouble(text(column));
    }
  }

  public static List<Row> table(String name) {
    try (InputStream in = Reference.class.getResourceAsStream("/reference/" + name + ".tsv")) {
      return parse(new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads tab-separated text with a header. */
  public static List<Row> parse(String text) {
    List<String[]> lines = text.lines().map(line -> line.split("\t", -1)).toList();
    String[] header = lines.get(0);
    return lines.stream()
        .skip(1)
        .map(
            cells ->
                new Row(
                    IntStream.range(0, header.length)
                        .boxed()
                        .collect(Collectors.toMap(i -> header[i], i -> cells[i]))))
        .toList();
  }
}
