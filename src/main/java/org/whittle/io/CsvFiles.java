package org.whittle.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.io.internal.bytes.OutputFiles;

/** Writes tables as comma-separated UTF-8. */
public final class CsvFiles {
  private static final CSVFormat FORMAT =
      CSVFormat.RFC4180.builder().setRecordSeparator('\n').get();

  /** Where a formula could begin, also for a spreadsheet that splits at semicolons or tabs. */
  private static final Pattern FORMULA =
      Pattern.compile("(^|[;\t\r\n])(?=[\\s\"]*+[=+@\uff1d\uff0b\uff0d\uff20-])");

  private static final Pattern NUMBER = Pattern.compile("[+-]?\\d+(\\.\\d*)?([eE][+-]?\\d+)?");

  private CsvFiles() {}

  /**
   * Writes the file atomically. Numbers keep all their digits, and null is an empty cell. Text that
   * a spreadsheet would run as a formula gets an apostrophe in front.
   */
  public static void write(Path path, List<String> header, Iterable<? extends List<?>> rows) {
    OutputFiles.write(
        path,
        out -> {
          print(header, out);
          for (List<?> row : rows) {
            if (row.size() != header.size()) {
              throw InvalidInputException.of(
                  "Cannot write %s: a row has %s values, but the header has %s names.",
                  path, row.size(), header.size());
            }
            print(row, out);
          }
        });
  }

  private static void print(List<?> row, Appendable out) throws IOException {
    FORMAT.printRecord(out, row.stream().map(CsvFiles::cell).toArray());
  }

  private static String cell(@Nullable Object value) {
    String text = Objects.toString(value, "");
    return value instanceof Number || NUMBER.matcher(text).matches()
        ? text
        : FORMULA.matcher(text).replaceAll("$1'");
  }
}
